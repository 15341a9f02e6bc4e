"""Which questions to ask again: the missed ones first, and then each at growing intervals."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from lvlib.course.record import Entry

# The days to wait after a miss, after one right answer, after two in a row, and so on.
WAITS = (1, 1, 3, 7, 14, 30, 60)
# Why a question may be asked, the most pressing reason first.
REASONS = MISSED, DUE, SKIPPED, EARLY, AHEAD = (
    "your first try was wrong",
    "it is due again",
    "you have not tried it yet",
    "not due yet, but good practice",
    "you have not answered it yet",
)


@dataclass
class Recall:
    """How well one question is known."""

    streak: int  # right answers in a row, each after its wait
    due: date
    last_seen: datetime


def recall_of(entries: list[Entry]) -> dict[str, Recall]:
    known: dict[str, Recall] = {}
    for entry in (entry for entry in entries if entry.kind != "check"):
        day = entry.time.date()
        recall = known.setdefault(entry.name, Recall(0, day, entry.time))
        recall.last_seen = entry.time
        if entry.verdict != "right":
            recall.streak = 0
        elif _shows_recall(entry, recall):
            recall.streak += 1
        else:
            continue
        recall.due = day + timedelta(days=WAITS[min(recall.streak, len(WAITS) - 1)])
    return known


def _shows_recall(entry: Entry, recall: Recall) -> bool:
    """A right answer says little on a second try, or just after the last one."""
    mends_a_miss = recall.streak == 0 and entry.kind == "review"
    return entry.attempt == 1 and (mends_a_miss or entry.time.date() >= recall.due)


def queue(lessons: list[list[str]], entries: list[Entry], today: date) -> list[tuple[str, str]]:
    """Each question of these lessons with the reason to ask it, the most pressing first."""
    known = recall_of(entries)
    ranked = []
    for questions in lessons:
        for place, name in enumerate(questions):
            if name not in known:
                went_on = any(later in known for later in questions[place:])
                reason, since = SKIPPED if went_on else AHEAD, 0.0
            elif known[name].streak == 0:
                reason, since = MISSED, known[name].last_seen.timestamp()
            elif known[name].due <= today:
                reason, since = DUE, known[name].due.toordinal()
            else:
                reason, since = EARLY, known[name].last_seen.timestamp()
            ranked.append((name, reason, since))
    ranked.sort(key=lambda item: (REASONS.index(item[1]), item[2]))
    return [(name, reason) for name, reason, _ in ranked]


def number_due(questions: list[str], entries: list[Entry], today: date) -> int:
    return sum(reason in (MISSED, DUE) for _, reason in queue([questions], entries, today))
