"""Every platform, in the order in which each is offered a file or a roster."""

from lvteach.platforms.blackboard import Blackboard
from lvteach.platforms.brightspace import Brightspace
from lvteach.platforms.canvas import Canvas
from lvteach.platforms.interface import Platform
from lvteach.platforms.moodle import Moodle
from lvteach.platforms.plain import Plain

PLAIN = Plain()
# The looser a platform's names, the later its turn. Plain takes whatever is left.
PLATFORMS = {each.name: each for each in (Moodle(), Brightspace(), Blackboard(), Canvas(), PLAIN)}


def platform_of(key: str) -> Platform:
    """The platform that a student's work came from."""
    return PLATFORMS.get(key.partition(":")[0], PLAIN)


def candidates(chosen: str | None) -> list[Platform]:
    """The platforms to try: all of them, unless the instructor has named one."""
    return [each for each in PLATFORMS.values() if chosen in (None, each.name) or each is PLAIN]
