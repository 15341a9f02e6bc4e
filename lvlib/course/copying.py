"""Keep a student's copy of the course up to date, and never overwrite what they have typed."""

import contextlib
import hashlib
import json
import os
from pathlib import Path

from lvlib.course.cells import read_cells
from lvlib.course.folders import COPIED

PARTS = ("notebooks", "exercises", "solutions")
# Release db8f9b8 noted only the bytes that it copied. This gives the text of each of its files.
RELEASED = Path(__file__).parent / "data" / "released_notebooks.json"


def copy_course(source: Path, folder: Path) -> list[str]:
    """Copy what is missing or not typed in. Returns the kept files that have a newer version."""
    folder.mkdir(parents=True, exist_ok=True)
    copies = Copies(folder)
    outdated = []
    try:
        for part in PARTS:
            for original in sorted((source / part).glob("*.ipynb")):
                name = f"{part}/{original.name}"
                if not copies.update(name, original) and copies.offer_beside(name, original):
                    outdated.append(name)
    finally:
        copies.save()
    return outdated


class Copies:
    """What has been copied into one folder. A file's "text" is what is written in its cells."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        noted = _read_table(folder / COPIED)
        texts = noted.pop("texts", None)
        # From a file's name to the digest of the bytes copied, and from that to the text's digest.
        self.copied = {name: str(digest) for name, digest in noted.items()}
        self.texts = _read_table(RELEASED) | (texts if isinstance(texts, dict) else {})

    def update(self, name: str, original: Path) -> bool:
        """Bring one file up to date. False if it is the student's, and so was left alone."""
        target, newest = self.folder / name, _bytes_digest(original)
        if target.exists() and not self._is_as_handed_out(name, original):
            return False
        # Until there is a correction, they keep the outputs of their own run.
        is_current = target.exists() and _text_digest(target) == _text_digest(original)
        if not is_current or self.copied.get(name, newest) != newest:
            _write_whole(target, original.read_bytes())
        self.copied[name], self.texts[newest] = newest, _text_digest(original)
        return True

    def offer_beside(self, name: str, original: Path) -> bool:
        """Put a correction next to the student's file. False if there is none there to see."""
        newest, second = _text_digest(original), name.removesuffix(".ipynb") + " (newer).ipynb"
        if self._text_copied(name) == newest:
            return False
        if self._text_copied(second) == newest:  # offered before, and perhaps thrown away
            return (self.folder / second).exists()
        # They may have typed in the last one that was offered, too.
        return self.update(second, original) or self.offer_beside(second, original)

    def save(self) -> None:
        texts = {digest: self.texts.get(digest) for digest in self.copied.values()}
        if (noted := {**self.copied, "texts": texts}) != _read_table(self.folder / COPIED):
            _write_whole(self.folder / COPIED, json.dumps(noted, indent=1).encode())

    def _text_copied(self, name: str) -> str | None:
        return self.texts.get(self.copied.get(name, ""))

    def _is_as_handed_out(self, name: str, original: Path) -> bool:
        target = self.folder / name
        ours = (_text_digest(original), *self.texts.values())
        try:
            return _bytes_digest(target) == self.copied.get(name) or _text_digest(target) in ours
        except OSError:
            return False


def _bytes_digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _text_digest(path: Path) -> str:
    """Running and saving changes outputs, counts and metadata, and may add an empty cell."""
    try:
        cells = [cell for cell in read_cells(path) if cell.source.strip() or cell.attachments]
    except ValueError:
        return _bytes_digest(path)
    written = [(cell.kind, cell.source, cell.attachments) for cell in cells]
    return hashlib.sha256(json.dumps(written, sort_keys=True).encode()).hexdigest()


def _read_table(path: Path) -> dict:
    """Without a readable note, a file that is none of the versions we know is the student's."""
    with contextlib.suppress(OSError, ValueError, TypeError):
        return dict(json.loads(path.read_bytes()))
    return {}


def _write_whole(path: Path, content: bytes) -> None:
    """An interruption must not leave half a file, which would pass for the student's work."""
    path.parent.mkdir(exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
