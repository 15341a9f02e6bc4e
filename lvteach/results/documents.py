"""Keep a copy of each document that came with a notebook, for the report to link to."""

import hashlib
from pathlib import Path, PurePosixPath
from urllib.parse import quote

from lvteach.files import decode, on_disk, safe_name

MOST_DOCUMENTS = 20
# A click on any other kind of file might run it.
OPENED_AS_THEY_ARE = (
    ".pdf .doc .docx .odt .rtf .pages .ppt .pptx .odp .xls .xlsx .ods .txt .md .tex .ipynb "
    ".heic .heif .avif .png .jpg .jpeg .gif .webp .bmp .tif .tiff .mp4 .mov .m4a .mp3 .7z .rar"
)
NO_SCRIPTS = (
    '<!doctype html><meta http-equiv="Content-Security-Policy" '
    """content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">\n"""
)


def keep(out: Path, files: dict[str, Path]) -> dict[str, str]:
    """Each file's name, and its address from the report, or "" if there were too many."""
    links = dict.fromkeys(files, "")
    for name in list(files)[:MOST_DOCUMENTS]:
        content, suffix = files[name].read_bytes(), PurePosixPath(name).suffix.lower()
        stem = name[: len(name) - len(suffix)]
        if suffix in (".html", ".htm"):
            content = (NO_SCRIPTS + decode(content)[0]).encode("utf-8-sig")
        elif suffix not in OPENED_AS_THEY_ARE.split():
            stem, suffix = name, ".txt"
        # A new version gets a new folder, since the instructor may have written on the old one.
        link = Path("documents", hashlib.sha256(content).hexdigest()[:12], safe_name(stem) + suffix)
        copy = on_disk(out / link)
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
        links[name] = quote(link.as_posix())
    return links
