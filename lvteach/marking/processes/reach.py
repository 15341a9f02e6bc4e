"""Which files a confined process may read: Python, its packages and the system's programs."""

import contextlib
import os
import site
import sys
from collections.abc import Iterator
from pathlib import Path

from lvteach.marking.processes.environment import python_path

OUR_ROOT = Path(__file__).resolve().parents[3]  # a checkout, or site-packages
# Only these parts of /usr or of a Python: people keep their own work in the other parts.
INSTALLED = "bin lib lib32 lib64 libexec share pyvenv.cfg"
SYSTEM = (
    "/etc/ld.so.cache /etc/alternatives /etc/localtime /etc/fonts /etc/mime.types "
    "/etc/matplotlibrc /etc/ssl/openssl.cnf /etc/os-release /dev/urandom /dev/random /dev/zero "
    "/proc/cpuinfo /proc/meminfo /proc/stat /sys/devices/system/cpu /nix/store /gnu/store"
)


def readable(library: Path, private: list[Path]) -> list[str]:
    """The files and folders to allow. Packages that stand among other files get a link here."""
    prefixes = ("/", "/usr", "/usr/local", sys.prefix, sys.base_prefix)
    places = [Path(prefix, part) for prefix in prefixes for part in INSTALLED.split()]
    places += map(Path, [*SYSTEM.split(), site.getusersitepackages()])
    places += map(Path, filter(None, os.environ.get("LD_LIBRARY_PATH", "").split(os.pathsep)))
    places = [place.resolve() for place in places if place.is_absolute()]
    for folder in _import_folders():
        if folder.name in ("site-packages", "dist-packages"):
            places.append(folder)
        elif _is_checkout(folder) or not any(map(folder.is_relative_to, places)):
            # Python cannot import from a folder that it may not list, hence the links.
            for package in _packages_in(folder):
                places.append(package.resolve())
                with contextlib.suppress(FileExistsError):
                    (library / package.name).symlink_to(package)
    private = [path.resolve() for path in (*private, *filter(_is_checkout, _import_folders()))]
    allowed = [part for place in dict.fromkeys(places) for part in _without(place, private)]
    return [str(path) for path in (library, *allowed)]


def _import_folders() -> list[Path]:
    # The first on sys.path is only the folder that the command was run in.
    ours = sys.path if sys.flags.safe_path else sys.path[1:]
    folders = [Path(folder).resolve() for folder in (str(OUR_ROOT), *python_path(), *ours)]
    return [folder for folder in dict.fromkeys(folders) if folder.is_dir()]


def _is_checkout(folder: Path) -> bool:
    """Of this course. An installed copy has the record of its installation beside it."""
    names = [child.name for child in _children(folder)]
    return "lvteach" in names and not any(name.endswith(".dist-info") for name in names)


def _packages_in(folder: Path) -> list[Path]:
    if _is_checkout(folder):  # the rest of it holds solutions and sample answers
        return [folder / "lvlib"]
    suffixes = (".py", ".so", ".dist-info", ".libs")
    return [
        child
        for child in _children(folder)
        if child.suffix in suffixes or os.path.isfile(child / "__init__.py")  # noqa: PTH113
    ]


def _without(place: Path, private: list[Path]) -> Iterator[Path]:
    """The place, or else all of it that is not private. Landlock has no rule that forbids."""
    if not any(path.is_relative_to(place) for path in private):
        yield place
    elif place not in private:
        for child in _children(place):
            if not child.is_symlink():
                yield from _without(child, private)


def _children(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:
        return []
