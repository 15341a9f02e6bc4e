"""Blackboard: a flat zip with a receipt for each attempt, and the Grade Centre's export."""

import re

from lvteach.files import decode
from lvteach.platforms.archives import File
from lvteach.platforms.columns import Column
from lvteach.platforms.interface import Label, Platform, find_part
from lvteach.platforms.names import tidy_id
from lvteach.platforms.sheet import Mark, Sheet, Wanted, only_one
from lvteach.sets.problem_set import ProblemSet
from lvteach.tables import Table, parse_number

# The head is the assignment's title, an underscore and the username. Either may hold underscores.
_NAME = re.compile(r"(?P<head>.+?_.+?)_attempt_(?P<time>\d{4}(-\d\d){5})(\.txt|_(?P<file>.+))")
_COLUMN = re.compile(r"(?P<title>.*?)\s*\[[^\[\]]*:(?P<points>[^\[\]]*)\](\s*\|\s*(?P<id>\w+))?")
_NOT_POINTS = re.compile(r"up to|Percentage|Letter|Text|Complete")


class Blackboard(Platform):
    name, download, roster = "blackboard", "a Blackboard download", "a Blackboard gradebook"
    marks_go = "In Blackboard: Grade Centre, Work Offline, Upload (in Ultra: Gradebook, Upload)."

    def labels(self, files: list[File], problems: ProblemSet, insist: bool) -> list[Label]:
        found = {file: place for file in files if (place := find_part(_NAME, file.parts))}
        receipts = {file: _text(file) for file, (_, match) in found.items() if not match["file"]}
        heads = {match["head"] for _, match in found.values()}
        titles = _titles(heads, [(found[file][1]["head"], text) for file, text in receipts.items()])
        # Blackboard respells some names of files, and the receipt has both spellings.
        pairs = re.findall(
            r"Original filename: (.+)\n\s*Filename: (.+)", "\n".join(receipts.values())
        )
        originals = {
            ours.strip(): re.split(r"[/\\]", theirs)[-1].strip(". \r") for theirs, ours in pairs
        }
        labels = []
        for file, (depth, match) in found.items():
            head = match["head"]
            fitting = [title for title in titles if head.startswith(f"{title}_")]
            title = max(fitting, key=len, default=head.rpartition("_")[0])
            username = head.removeprefix(f"{title}_")
            own = (match["file"], *file.parts[depth + 1 :]) if match["file"] else ()
            if _has_typed_answer(receipts.get(file, "")):
                own = ("text entry.txt",)
            label = Label(file, username, username, own, int(match["time"].replace("-", "")))
            label.original = originals.get(file.parts[-1], "")
            labels.append(label)
        return labels

    def read_sheet(self, table: Table, wanted: Wanted) -> Sheet | None:
        header, *people = table.filled_rows()
        columns = [found for heading in header if (found := _COLUMN.fullmatch(heading.strip()))]
        sure = any(column["id"] or "Total Pts" in column[0] for column in columns)
        if len(header) >= 3 and (sure or (wanted.insist and "Username" in header)):
            return Gradebook(table, header, people, wanted)
        return None


class Gradebook(Sheet):
    unmarked = ("", "-", "needs grading", "needs marking", "in progress")

    def __init__(
        self, table: Table, header: list[str], people: list[list[str]], wanted: Wanted
    ) -> None:
        super().__init__(table, header, people, wanted)
        matches = {n: m for n, text in enumerate(header) if (m := _COLUMN.fullmatch(text.strip()))}
        about_students = [
            n for n in range(min(matches, default=len(header))) if n != self.group_column
        ]
        self.identity = about_students[:4]
        self.name_columns = self.find_all("lastname", "firstname")[::-1]
        (usernames, *_) = self.find_all("username") or [2]  # the third, in any language
        self.endings = [f"_{tidy_id(person[usernames])}" for person in people]
        columns = [
            Column(n, match["title"], parse_number("".join(match["points"].split()[:1])))
            for n, match in matches.items()
            if "up to" not in match["points"]  # a total, which Blackboard works out
        ]
        # The download's names say which assignment it is.
        titles = {_head(mark).removesuffix(f"_{mark.id}") for mark in wanted.marks if _head(mark)}
        column = self.choose_assignment(columns, wanted.problems.path.stem, *titles)
        self.uploaded = [*about_students, column.index]
        if column.index in matches and _NOT_POINTS.search(matches[column.index]["points"]):
            self.warnings.append(
                f"'{column.title}' is not shown as a score, so no score is filled in. "
                "Set its primary display to Score, and export it again."
            )
        else:
            self.column = column

    def rows_of(self, mark: Mark) -> list[int]:
        if mark.platform != Blackboard.name:
            return super().rows_of(mark)
        # With no receipt, the start of a username may have been taken for the end of the title.
        head, shortest = (_head(mark) or f"_{mark.id}").casefold(), f"_{mark.id}".casefold()
        rows = [n for n, e in enumerate(self.endings) if head.endswith(e) and e.endswith(shortest)]
        return only_one(rows) or self.members(mark.id)


def _head(mark: Mark) -> str:
    found = find_part(_NAME, mark.file) if mark.platform == Blackboard.name else None
    return found[1]["head"] if found else ""


def _text(file: File) -> str:
    return decode(file.path.read_bytes())[0] if file.path else ""


def _titles(heads: set[str], receipts: list[tuple[str, str]]) -> set[str]:
    """A receipt begins "Name: Ann Lee (a_lee)". Failing that, the title is what all heads share."""
    titles = set()
    for head, text in receipts:
        username = re.match(r".*\((.+)\)\s*$", text, re.MULTILINE)
        if username and head.endswith(f"_{username[1]}"):
            titles.add(head.removesuffix(f"_{username[1]}"))
    if titles or not heads:
        return titles
    title = min(heads).rpartition("_")[0]
    while title and not all(head.startswith(f"{title}_") for head in heads):
        title = title.rpartition("_")[0]
    return {title}


def _has_typed_answer(receipt: str) -> bool:
    field = re.search(r"(?ms)^Submission Field:(.*?)^(Comments|Files):", receipt)
    return bool(field and field[1].strip() and "no student submission" not in field[1])
