"""Read files that other people's programs saved, and write ours without leaving half of one."""

import codecs
import contextlib
import hashlib
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any


def decode(content: bytes) -> tuple[str, str]:
    """The text of a file, and its encoding."""
    if content.startswith(codecs.BOM_UTF8):
        return content.decode("utf-8-sig", "replace"), "utf-8-sig"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace"), "utf-16"
    if content[:40].count(0) > 10:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
        return content.decode(encoding, "replace"), encoding
    try:
        return content.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:
        # Latin-1 gives every byte a character, so nothing is lost if the guess is wrong.
        encoding = "latin-1" if re.search(b"[\x81\x8d\x8f\x90\x9d]", content) else "cp1252"
        return content.decode(encoding), encoding


def parse_notebook(content: bytes) -> dict[str, Any]:
    """A notebook whose cells each have a type, a source string and metadata, or ValueError."""
    text = decode(content)[0].strip()
    if not text:
        raise ValueError("the file is empty")
    if not text.startswith("{"):
        raise ValueError("the file is not a Jupyter notebook")
    try:
        notebook = json.loads(text, strict=False)
    except (ValueError, RecursionError):
        raise ValueError("the file is cut short or damaged") from None
    cells = notebook.get("cells")
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise ValueError("the file is not a Jupyter notebook of format 4")
    for part in (notebook, *cells):
        if not isinstance(part.get("metadata"), dict):
            part["metadata"] = {}
    for cell in cells:
        source = cell.get("source") or ""
        source = "".join(map(str, source)) if isinstance(source, list) else str(source)
        cell["source"] = printable(source).replace("\r\n", "\n")
        cell["cell_type"] = str(cell.get("cell_type", "code"))
    return notebook


def printable(text: str) -> str:
    """Without the half-characters that JSON and file names allow, but UTF-8 cannot hold."""
    try:
        # In an ASCII locale, each byte of an accented file name arrives as a half-character.
        return text.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        return text.encode("utf-8", "replace").decode("utf-8")


def on_disk(path: Path) -> Path:
    """The path in a form that can be opened: as UTF-8, if the locale lacks its letters."""
    try:
        os.fsencode(path)
    except UnicodeEncodeError:
        return Path(os.fsdecode(str(path).encode("utf-8", "surrogateescape")))
    return path


def safe_name(name: str) -> str:
    """A file name that all three systems allow, and that no other name turns into."""
    safe = re.sub(r"""[\x00-\x1f\\/:*?"<>|]""", "_", name).strip(". ")
    safe = safe.encode()[:120].decode(errors="ignore")
    if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)", safe):
        safe = f"_{safe}"
    return safe if safe == name else f"{safe}-{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def listed(names: list[str], most: int) -> str:
    """For a message, which should stay short however many files there are."""
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")


def write_whole(path: Path, text: str, *, encoding: str = "utf-8") -> None:
    with replacing(path) as partial:
        partial.write_bytes(text.encode(encoding, "replace"))


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` only once it is whole."""
    path = on_disk(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
