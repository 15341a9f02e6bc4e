"""Sort the files that were handed in beside a notebook."""

import hashlib
import re
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from lvteach.files import decode, on_disk
from lvteach.marking import pictures
from lvteach.marking.matching import Work
from lvteach.sets.problem_set import ProblemSet

# Any other kind of file might hold a written answer.
CODE_AND_DATA = ".py .pyc .csv .tsv .dat .json .npy .npz .pkl .toml .yml .yaml .ini .cfg .log"
DOCUMENTS = ".pdf .doc .docx .odt .rtf .pages .md .html .ipynb .heic"


@dataclass
class Companions:
    for_code: dict[str, Path] = field(default_factory=dict)  # the data and modules that it names
    pictures: dict[str, str] = field(default_factory=dict)
    documents: dict[str, Path] = field(default_factory=dict)  # for the instructor to open
    overruled: list[str] = field(default_factory=list)  # their versions of what was handed out

    def digest(self) -> str:
        """Of everything here that might be written work."""
        digest = hashlib.sha256("".join(self.pictures.values()).encode())
        for path in self.documents.values():
            digest.update(path.read_bytes())
        return digest.hexdigest()


def sort_files(problems: ProblemSet, work: Work, beside: dict[str, Path]) -> Companions:
    companions, ours = Companions(), _handed_out(problems)
    usable, theirs = dict(beside), {}
    for name, path in beside.items():
        # A platform may have flattened their folders, so data/counts.csv comes as counts.csv.
        if original := ours.get(name) or ours.get(PurePosixPath(name).name):
            usable[name] = original
            if not _same(path, original):
                companions.overruled.append(name)
        elif not _same(path, on_disk(problems.path.parent / name)):  # a picture from the set, say
            theirs[name] = path
    code = "\n".join(piece.source for piece in work.pieces if piece.code)
    companions.for_code = _named_by(code, usable)
    for name, path in theirs.items():
        suffix = PurePosixPath(name).suffix.lower()
        if suffix in CODE_AND_DATA.split() or not path.stat().st_size:
            continue
        room = len(companions.pictures) < pictures.MOST_PICTURES
        if room and (picture := pictures.from_bytes(path.read_bytes())):
            companions.pictures[name] = picture
        elif suffix in DOCUMENTS.split() or not _is_quoted(name, code):
            companions.documents[name] = path
    return companions


def _handed_out(problems: ProblemSet) -> dict[str, Path]:
    """Each by its path from the notebook, and by its bare name."""
    files = {}
    for name, path in problems.visible_files.items():
        if path.is_file():
            files[name] = path
        for file in filter(Path.is_file, path.rglob("*")):
            if file.suffix != ".ipynb":
                files[f"{name}/{file.relative_to(path).as_posix()}"] = file
                files.setdefault(file.name, file)
    return files


def _same(theirs: Path, ours: Path) -> bool:
    """Apart from line endings, which Windows and Git may have changed."""
    try:
        return theirs.read_bytes().splitlines() == ours.read_bytes().splitlines()
    except OSError:
        return False


def _named_by(code: str, files: dict[str, Path]) -> dict[str, Path]:
    """The files that the code names, or whose folder it names; and so on through its modules."""
    found: dict[str, Path] = {}
    for name, path in files.items():
        first, stem = PurePosixPath(name).parts[0], PurePosixPath(name).stem
        mention = rf"\b({re.escape(stem)}|{re.escape(first)})(?!\w)"
        if re.search(mention, code):
            found[name] = path
    modules = [decode(path.read_bytes())[0] for name, path in found.items() if name.endswith(".py")]
    if not modules:
        return found
    return found | _named_by("\n".join(modules), {n: p for n, p in files.items() if n not in found})


def _is_quoted(name: str, code: str) -> bool:
    return bool(re.search(rf"""{re.escape(PurePosixPath(name).name)}["']""", code))
