"""Work out whose each file is, and which of a student's files to mark."""

import hashlib
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from lvteach.files import parse_notebook
from lvteach.marking.matching import Work, match
from lvteach.platforms.archives import File
from lvteach.sets.problem_set import ProblemSet, mentioned

_CANVAS = re.compile(r"(?P<name>\D*?)(?P<late>_LATE)?_(?P<id>\d+)_(?P<upload>\d+)_(?P<file>.+)")
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+_?(?P<file>.*)")
_COPY_SUFFIX = re.compile(r"(\s*\(\d+\)|-\d{1,2}|[ _-]+copy ?\d*)+$", re.IGNORECASE)
# File names that say nothing of whose work it is.
_ANONYMOUS = re.compile(r"(ps|hw|problem.?set|homework|assignment|untitled|notebook)[ _-]*\d*")
_COURSE_FOLDERS = ("exercises", "notebooks", "my-course")
# Outside a platform's download, other kinds of file are not taken for anybody's work.
_HANDED_IN = ".ipynb .py .pdf .html .htm .doc .docx .odt .zip .rar .7z .gz .tar"


@dataclass
class Submission:
    key: str  # "canvas:" or "moodle:" and the platform's id, or else "file:" and the name
    name: str
    files: list[File] = field(default_factory=list)

    def digest(self) -> str:
        digest = hashlib.sha256()
        for file in self.files:
            digest.update(repr((file.name, file.problem)).encode())
            digest.update(file.path.read_bytes() if file.path else b"")
        return digest.hexdigest()


@dataclass
class Choice:
    file: File
    work: Work | None  # None if no file could be read
    notes: list[str]
    companions: dict[str, Path] = field(default_factory=dict)  # the student's data and modules
    # Every other file of the marked attempt, by its path from the notebook.
    beside: dict[str, Path] = field(default_factory=dict)


def by_student(problems: ProblemSet, files: list[File]) -> tuple[list[Submission], list[File]]:
    """Each student's files, and the files that seem to be nobody's."""
    students: dict[str, Submission] = {}
    plain = []
    labels = {file: _platform_label(file) for file in files}
    # In Canvas an id has one name, and an upload one file. So names such as ada_2026_10_ps.ipynb
    # and ps_2026_10_ada.ipynb, which would merge a class into one student, are not taken for its.
    canvas = [m for m in labels.values() if m and m.re is _CANVAS]
    owners = Counter(number for number, _ in {m.group("id", "name") for m in canvas})
    uploads = Counter(u[:2] for u in {m.group("id", "upload", "file") for m in canvas})
    false = {m["id"] for m in canvas if owners[m["id"]] > 1 or uploads[m.group("id", "upload")] > 1}
    for file, label in labels.items():
        if label and (label.re is _MOODLE or label["id"] not in false):
            key = f"{'moodle' if label.re is _MOODLE else 'canvas'}:{label['id']}"
            name = label["name"].strip() or label["id"]
            students.setdefault(key, Submission(key, name)).files.append(file)
        else:
            plain.append(file)
    groups, ignored = _plain_groups(problems, plain)
    namesakes = Counter(name.casefold() for name, _ in groups)
    for (name, place), group in groups.items():
        if namesakes[name.casefold()] > 1 and place:
            name = f"{name} ({'/'.join(place)})"
        students.setdefault(f"file:{name}", Submission(f"file:{name}", name)).files.extend(group)
    return list(students.values()), ignored


def choose(problems: ProblemSet, submission: Submission) -> Choice:
    """The latest upload with any work in it; among files of one upload, the fullest."""
    readable: dict[File, Work] = {}
    trouble: dict[File, str] = {}
    for file in submission.files:
        try:
            readable[file] = _read(problems, file)
        except ValueError as error:
            trouble[file] = str(error)
    labels = {file: _platform_label(file) for file in submission.files}
    canvas = {file: m for file, m in labels.items() if m and m.re is _CANVAS}
    if not readable:
        worst = [file for file in trouble if _is_notebook(file)] or list(trouble)
        reasons = dict.fromkeys(trouble[file] for file in worst)
        return Choice(worst[-1], None, [f"Could not be marked: {'; '.join(reasons)}."])

    def rank(file: File) -> tuple[bool, int, int, float, int]:
        answered = sum(map(bool, readable[file].answers.values()))
        upload = int(canvas[file]["upload"]) if file in canvas else 0
        return answered > 0, upload, answered, file.saved, len(file.name)

    best = max(readable, key=rank)
    notes = ["Canvas marks it as late."] if best in canvas and canvas[best]["late"] else []
    others = [f for f in submission.files if f is not best and (_is_notebook(f) or f.problem)]
    if others:
        listed = [_own_name(f) + (f" ({trouble[f]})" if f in trouble else "") for f in others[:3]]
        more = f" and {len(others) - 3} more" if len(others) > 3 else ""
        notes.append(f"Also handed in, and not marked: {', '.join(listed)}{more}.")
    code = "\n".join(piece.source for piece in readable[best].pieces)
    beside = {_own_name(f): f.path for f in submission.files if f.path and not _is_notebook(f)}
    for name in [_own_name(file) for file in canvas if _own_name(file) in beside]:
        beside.setdefault(re.sub(r"-\d+(?=\.\w+$)", "", name), beside[name])
    return Choice(best, readable[best], notes, mentioned(beside, code), beside)


def _read(problems: ProblemSet, file: File) -> Work:
    if file.path is None:
        raise ValueError(file.problem)
    if not _is_notebook(file):
        kind = PurePosixPath(file.name).suffix or "different kind of"
        raise ValueError(f"it is a {kind} file, not a notebook")
    return match(problems, parse_notebook(file.path.read_bytes()))


def _is_notebook(file: File) -> bool:
    """Browsers and mail programs sometimes add .json or .txt to a notebook's name."""
    if file.parts[-1].lower().endswith(".ipynb") or file.path is None:
        return file.parts[-1].lower().endswith(".ipynb")
    with file.path.open("rb") as content:
        return bool(re.match(rb'\W{0,3}\s*\{\s*"(cells|nbformat)"', content.read(100)))


def _platform_label(file: File) -> re.Match[str] | None:
    for pattern in (_MOODLE, _CANVAS):
        for part in file.parts:
            # A Canvas label is on a file, which may be a zip. It is never on a folder.
            is_file = part is file.parts[-1] or part.lower().endswith(".zip")
            if (found := pattern.fullmatch(part)) and (pattern is _MOODLE or is_file):
                return found
    return None


def _own_name(file: File) -> str:
    label = _MOODLE.fullmatch(file.parts[-1]) or _CANVAS.fullmatch(file.parts[-1])
    return label["file"] if label else file.parts[-1]


Place = tuple[str, ...]


def _plain_groups(
    problems: ProblemSet, files: list[File]
) -> tuple[dict[tuple[str, Place], list[File]], list[File]]:
    """A student is named by the file's stem or, if that names nobody, by its folder."""
    handed_in = [f for f in files if _is_notebook(f) or _suffix(f) in _HANDED_IN.split()]
    folders = _students_folders(problems, files, handed_in)
    groups: dict[tuple[str, Place], list[File]] = defaultdict(list)
    ignored, wanted = [], set(handed_in)
    for file in files:
        folder = next((f for n in range(len(file.parts)) if (f := file.parts[:n]) in folders), None)
        if folder:
            groups[re.sub(r"(?i)\.zip$", "", folder[-1]), folder[:-1]].append(file)
        elif file in wanted and file.parts[-1] not in problems.files:
            groups[_stem(file), file.parts[:-1]].append(file)
        else:
            ignored.append(file)
    return groups, ignored


def _students_folders(problems: ProblemSet, files: list[File], handed_in: list[File]) -> set[Place]:
    """When in doubt a folder is not one student's: two rows do less harm than a lost one."""

    def base(file: File) -> str:
        return _COPY_SUFFIX.sub("", _stem(file)).casefold()

    def is_attempt(file: File) -> bool:
        try:
            return bool(_read(problems, file))
        except ValueError:
            return False

    own_stem = problems.path.stem.casefold()
    stems = Counter(base(file) for file in handed_in)
    anonymous = {b for b in stems if b == own_stem or _ANONYMOUS.fullmatch(b)}
    # Each student may have a folder, with a name for the notebook that the instructor chose.
    places = {(base(file), file.parts[:-1]) for file in handed_in}
    spread = Counter(stem for stem, _ in places)
    anonymous |= {
        b for b in spread if spread[b] > 1 and 2 * spread[b] > len({p for _, p in places})
    }
    prefixes = {file.parts[:n] for file in files for n in range(1, len(file.parts))}
    repeats = Counter(prefix[-1] for prefix in prefixes)
    folders = set()
    for file in handed_in:
        above = [file.parts[:n] for n in range(len(file.parts) - 1, 0, -1)]
        above = [f for f in above if f[-1].casefold() not in (*_COURSE_FOLDERS, own_stem)]
        folder = next((f for f in above if repeats[f[-1]] == 1), None)
        if folder is None or base(file) not in anonymous or folder in folders:
            continue
        inside = [f for f in handed_in if f.parts[: len(folder)] == folder]
        copies = [f for f in inside if base(f) in anonymous and _suffix(f) == _suffix(file)]
        few = len(copies) == 1 or (len(copies) <= 3 and len(inside) < len(handed_in))
        if few and not any(is_attempt(f) for f in inside if base(f) not in anonymous):
            folders.add(folder)
    return folders


def _stem(file: File) -> str:
    return (
        re.sub(r"(?i)\.(ipynb|tar)$", "", PurePosixPath(file.parts[-1]).stem).strip() or file.name
    )


def _suffix(file: File) -> str:
    return PurePosixPath(file.parts[-1]).suffix.lower()
