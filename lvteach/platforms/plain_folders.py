"""Whose each file is, when only its own name or its folder's can say."""

import re
from collections import Counter, defaultdict
from pathlib import PurePosixPath

from lvteach.files import parse_notebook
from lvteach.marking.matching import match
from lvteach.platforms.archives import File
from lvteach.sets.code_names import names_file
from lvteach.sets.problem_set import ProblemSet

Place = tuple[str, ...]
Owner = tuple[str, Place]  # a name, and the folder in which it stands

_COPY_SUFFIX = re.compile(r"(\s*\(\d+\)|-\d{1,2}|[ _-]+copy ?\d*)+$", re.IGNORECASE)
# File names that say nothing of whose work it is.
_ANONYMOUS = re.compile(r"(ps|hw|problem.?set|homework|assignment|untitled|notebook)[ _-]*\d*")
# What a student adds to their name, for a second file: ann_fig1.png, ann written answers.pdf.
_PARTS = "answers?|written|report|fig|figure|plot|photo|img|image|screenshot|scan|page|sketch|q|ex"
_PART = re.compile(rf"([ _.-]+({_PARTS})([ _-]?\d+)?)+$")
_COURSE_FOLDERS = ("exercises", "notebooks", "my-course")
# Other kinds of file are not taken for a student of their own.
_HANDED_IN = ".ipynb .py .pdf .html .htm .doc .docx .odt .zip .rar .7z .gz .tar"


def owners(problems: ProblemSet, files: list[File]) -> list[tuple[File, str]]:
    """A student is named by the file's stem or, if that names nobody, by its folder."""
    folders = _folders_of_usernames(problems, files) or _students_folders(problems, files)
    found: list[tuple[File, Owner]] = []
    loose = []
    for file in files:
        if folder := next((above for above in _above(file) if above in folders), None):
            found.append((file, (re.sub(r"(?i)\.zip$", "", folder[-1]), folder[:-1])))
        else:
            loose.append(file)
    found += _loose_files(problems, loose)
    namesakes = Counter(name.casefold() for name, _ in {owner for _, owner in found})
    return [
        (file, f"{name} ({'/'.join(place)})" if place and namesakes[name.casefold()] > 1 else name)
        for file, (name, place) in found
    ]


def _loose_files(problems: ProblemSet, files: list[File]) -> list[tuple[File, Owner]]:
    """Another file goes with the notebook that it is named after, or with those that use it."""
    notebooks = [file for file in files if file.is_notebook]
    found = [(file, _named_owner(file)) for file in notebooks]
    neighbours: dict[Place, dict[str, Owner]] = defaultdict(dict)
    for _, (name, place) in found:
        neighbours[place][name.casefold()] = name, place
    others = []
    for file in files:
        if file.is_notebook:
            continue
        near, stem = neighbours[file.parts[:-1]], _stem(file).casefold()
        handed_out = file.parts[-1] in problems.files
        if len(near) == 1 and (handed_out or _PART.fullmatch(f"_{stem}")):
            found.append((file, next(iter(near.values()))))
        elif owner := near.get(stem) or near.get(_PART.sub("", stem)):
            found.append((file, owner))
        elif not handed_out:
            others.append(file)
    used = [(file, _named_owner(nb)) for nb in notebooks for file in _used_by(nb, others)]
    unused = set(others) - {file for file, _ in used}
    alone = [(file, _named_owner(file)) for file in others if file in unused and _is_work(file)]
    return found + used + alone


def _used_by(notebook: File, files: list[File]) -> list[File]:
    place = notebook.parts[:-1]
    near = [file for file in files if file.parts[: len(place)] == place]
    try:
        cells = parse_notebook(notebook.read())["cells"] if near else []
    except ValueError:
        return []
    text = "\n".join(cell["source"] for cell in cells)
    return [file for file in near if names_file(text, "/".join(file.parts[len(place) :]))]


def _folders_of_usernames(problems: ProblemSet, files: list[File]) -> set[Place]:
    """The layout in which a hub collects work: <username>/<set>.ipynb, and files beside it."""
    inside: dict[Place, list[File]] = defaultdict(list)
    for file in files:
        if len(file.parts) > 1:
            inside[file.parts[:1]].append(file)

    def is_one_students(folder: Place) -> bool:
        names = {file.parts[1]: file for file in inside[folder] if len(file.parts) == 2}
        if not names.pop(problems.path.name, None) or folder[0] == problems.path.stem:
            return False
        # A class's folder may hold one notebook that was never renamed, among the others.
        rivals = [f for n, f in names.items() if "-Copy" not in n and _is_attempt(problems, f)]
        downloaded_twice = any(re.search(r"\(\d+\)$", _stem(file)) for file in rivals)
        return len(rivals) <= 1 and not (downloaded_twice and len(inside) == 1)

    with_notebooks = [folder for folder in inside if any(f.is_notebook for f in inside[folder])]
    most = 2 * sum(map(is_one_students, with_notebooks)) > len(with_notebooks)
    return set(inside) if most else set()


def _students_folders(problems: ProblemSet, files: list[File]) -> set[Place]:
    """When in doubt a folder is not one student's: two rows do less harm than a lost one."""
    handed_in = [file for file in files if _is_work(file)]
    anonymous = _anonymous_stems(problems, handed_in)
    repeats = Counter(folder[-1] for folder in {f for file in files for f in _above(file)})
    unowned = (*_COURSE_FOLDERS, problems.path.stem.casefold())
    folders = set()
    for file in handed_in:
        named = [f for f in _above(file) if f[-1].casefold() not in unowned and repeats[f[-1]] == 1]
        if not named or _base(file) not in anonymous or named[-1] in folders:
            continue
        folder = named[-1]
        inside = [f for f in handed_in if f.parts[: len(folder)] == folder]
        copies = [f for f in inside if _base(f) in anonymous and _suffix(f) == _suffix(file)]
        few = len(copies) == 1 or (len(copies) <= 3 and len(inside) < len(handed_in))
        if few and not any(_is_attempt(problems, f) for f in inside if _base(f) not in anonymous):
            folders.add(folder)
    return folders


def _anonymous_stems(problems: ProblemSet, handed_in: list[File]) -> set[str]:
    """The set's own name, names such as hw3, and any name that most of the folders hold."""
    places = defaultdict(set)
    for file in handed_in:
        places[_base(file)].add(file.parts[:-1])
    half = len({file.parts[:-1] for file in handed_in}) / 2
    common = {stem for stem in places if len(places[stem]) > max(1, half)}
    return {problems.path.stem.casefold(), *filter(_ANONYMOUS.fullmatch, places), *common}


def _is_attempt(problems: ProblemSet, file: File) -> bool:
    try:
        return file.is_notebook and bool(match(problems, parse_notebook(file.read())))
    except ValueError:
        return False


def _is_work(file: File) -> bool:
    return file.is_notebook or _suffix(file) in _HANDED_IN.split()


def _above(file: File) -> list[Place]:
    """The folders that hold it, the outermost first."""
    return [file.parts[:n] for n in range(1, len(file.parts))]


def _named_owner(file: File) -> Owner:
    return _stem(file), file.parts[:-1]


def _base(file: File) -> str:
    return _COPY_SUFFIX.sub("", _stem(file)).casefold()


def _stem(file: File) -> str:
    stem = PurePosixPath(file.parts[-1]).stem
    return re.sub(r"(?i)\.(ipynb|tar)$", "", stem).strip() or file.name


def _suffix(file: File) -> str:
    return PurePosixPath(file.parts[-1]).suffix.lower()
