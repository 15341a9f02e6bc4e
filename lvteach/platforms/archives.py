"""List every file that was handed in, from a file, a folder or a zip, and zips within those."""

import contextlib
import os
import re
import shutil
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from lvteach.files import printable

MEGABYTE = 2**20
LARGEST_FILE = 50 * MEGABYTE
DEEPEST_ZIP = 3
CLUTTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini", "site-packages"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, NotImplementedError)


@dataclass(frozen=True)
class File:
    exact: tuple[str, ...]  # its place among the submissions; a zip counts as a folder
    path: Path | None  # None if it could not be unpacked
    problem: str = ""
    saved: float = 0  # only for telling which of a student's files is the later

    @cached_property
    def parts(self) -> tuple[str, ...]:
        """With tidy spaces and accents: macOS spells é as two characters, and others as one."""
        return tuple(" ".join(unicodedata.normalize("NFC", part).split()) for part in self.exact)

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    @cached_property
    def is_notebook(self) -> bool:
        """Browsers and mail programs sometimes add .json or .txt to a notebook's name."""
        if self.name.lower().endswith(".ipynb"):
            return True
        if self.path is None:
            return False
        with self.path.open("rb") as content:
            return bool(re.match(rb'\W{0,3}\s*\{\s*"(cells|nbformat)"', content.read(100)))

    def read(self) -> bytes:
        if self.path is None:
            raise ValueError(self.problem)
        return self.path.read_bytes()


@dataclass
class Allowance:
    """What one zip, with any zips inside it, may unpack to."""

    size: int
    files: int

    def spend(self, size: int, files: int) -> None:
        if size > self.size or files > self.files:
            raise ValueError("the zip holds too much to unpack")
        self.size, self.files = self.size - size, self.files - files


CLASS_ALLOWANCE = (4096 * MEGABYTE, 50_000)
STUDENT_ALLOWANCE = (200 * MEGABYTE, 2000)


def gather(source: Path, scratch: Path, *, skip: list[Path]) -> list[File]:
    """The files in `source`, but for those in `skip`. Zips are unpacked into `scratch`."""
    unpacker = _Unpacker(scratch)
    if source.is_dir():
        found = [file for each in _walk(source, skip) for file in unpacker.expand(each)]
    elif not source.exists():
        raise ValueError(f"There is no file or folder called {source}.")
    elif source.suffix.lower() == ".zip":
        try:
            found = unpacker.unzip(File((), source), [], depth=0)
        except _DAMAGE as error:
            raise ValueError(f"Cannot unpack {source}: {_reason(error)}.") from None
    else:
        found = unpacker.expand(_on_disk(source, (source.name,)))
    return sorted(found, key=lambda file: file.parts)


class _Unpacker:
    def __init__(self, scratch: Path) -> None:
        self.scratch, self.count = scratch, 0
        self.whole_class = Allowance(*CLASS_ALLOWANCE)

    def expand(
        self, file: File, allowances: list[Allowance] | None = None, depth: int = 0
    ) -> list[File]:
        if file.path is None or not file.name.lower().endswith(".zip"):
            return [file]
        try:
            if depth >= DEEPEST_ZIP:
                raise ValueError("there are too many zips inside one another")
            inside = self.unzip(file, allowances or [Allowance(*STUDENT_ALLOWANCE)], depth)
        except _DAMAGE as error:
            return [File(file.exact, None, _reason(error))]
        return inside or [File(file.exact, None, "the zip is empty")]

    def unzip(self, file: File, allowances: list[Allowance], depth: int) -> list[File]:
        assert file.path
        found = []
        with zipfile.ZipFile(file.path) as archive:
            members = [(m, _parts(m)) for m in archive.infolist() if not m.is_dir()]
            members = [(m, parts) for m, parts in members if parts and not _is_clutter(parts)]
            size = sum(m.file_size for m, _ in members if m.file_size <= LARGEST_FILE)
            for allowance in (*allowances, self.whole_class):
                allowance.spend(size, len(members))
            for member, parts in members:
                unpacked = self._extract(archive, member, file.exact + parts)
                found += self.expand(unpacked, allowances, depth + 1)
        return found

    def _extract(
        self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, parts: tuple[str, ...]
    ) -> File:
        if member.file_size > LARGEST_FILE:
            return _too_large(parts)
        # The name on disk is a number, so no name in an archive can lead outside the folder.
        self.count += 1
        path = self.scratch / str(self.count)
        try:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise NotImplementedError  # Python inflates other kinds without regard to size
            with archive.open(member) as packed, path.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)  # zipfile stops at the size declared
        except RuntimeError:
            return File(parts, None, "the zip has a password, or an unusual compression")
        except _DAMAGE as error:
            return File(parts, None, _reason(error))
        digits = "".join(f"{number:02}" for number in member.date_time)
        return File(parts, path, saved=float(digits))


def _walk(folder: Path, skip: list[Path]) -> Iterator[File]:
    unwanted = {path.resolve() for path in skip}

    def is_wanted(path: Path) -> bool:
        # Marks from an earlier run may have been put among the submissions.
        holds_marks = os.path.exists(path / ".lvlib" / "class.json")  # noqa: PTH110 (never raises)
        return not (_is_clutter((path.name,)) or path in unwanted or holds_marks)

    for parent, folders, files in os.walk(folder.resolve()):
        folders[:] = [name for name in folders if is_wanted(Path(parent, name))]
        for name in files:
            if is_wanted(path := Path(parent, name)):
                yield _on_disk(path, path.relative_to(folder.resolve()).parts)


def _on_disk(path: Path, parts: tuple[str, ...]) -> File:
    parts = tuple(map(printable, parts))
    if not (path.is_file() and os.access(path, os.R_OK)):
        return File(parts, None, "the file cannot be opened")
    if path.stat().st_size > LARGEST_FILE and path.suffix.lower() != ".zip":
        return _too_large(parts)
    return File(parts, path, saved=path.stat().st_mtime)


def _parts(member: zipfile.ZipInfo) -> tuple[str, ...]:
    name = member.filename
    if not member.flag_bits & 0x800:  # many programs write UTF-8 without saying so
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return tuple(printable(part) for part in name.replace("\\", "/").split("/") if part.strip("."))


def _is_clutter(parts: tuple[str, ...]) -> bool:
    return any(part in CLUTTER or part.startswith((".", "~$")) for part in parts)


def _too_large(parts: tuple[str, ...]) -> File:
    return File(parts, None, f"the file is larger than {LARGEST_FILE // MEGABYTE} MB")


def _reason(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return error.strerror
    return str(error) if type(error) is ValueError else "the zip is cut short or damaged"
