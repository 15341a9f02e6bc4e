"""Build the course as a static book: python start.py site [FOLDER]

It is made from the notebooks' saved outputs, so nothing is run, and solutions/ is never read.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from tools.book.pages import for_reading
from tools.refresh import ROOT, read, write

HERE = Path(__file__).parent
OURS = ".lvlib-book"  # a folder without this is someone's own, and is never replaced
PARTS = {"Lessons": "notebooks", "Problem sets": "exercises", "Manual": "docs"}
MENU = "\n```{{toctree}}\n:hidden:\n:glob:\n:caption: {caption}\n\n{folder}/*\n```\n"
LOCAL_LINK = r"\[([^][]+)\]\(([\w./-]+)\)"


def build(site: Path) -> None:
    if site.exists() and any(site.iterdir()) and not (site / OURS).exists():
        raise ValueError(f"{site} holds files that are not the book's. Move them, and try again.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        source, built = Path(name) / "source", Path(name) / "site"
        gather(source)
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", str(Path(name) / "trees")]
        if build_main([*options, "--conf-dir", str(HERE), str(source), str(built)]):
            raise ValueError("The book was not built. Mend what is listed above.")
        (built / OURS).touch()
        if site.exists():
            shutil.rmtree(site)
        shutil.copytree(built, site)


def gather(source: Path) -> None:
    """Lay the pages out as the checkout does, so that their links to each other hold."""
    shutil.copytree(ROOT / "docs", source / "docs")
    for folder in ("notebooks", "exercises"):
        (source / folder).mkdir()
        for path in (ROOT / folder).glob("*.ipynb"):
            write(for_reading(read(path)), source / folder / path.name)
    front_page = (ROOT / "README.md").read_text(encoding="utf-8")
    for caption, folder in PARTS.items():
        front_page += MENU.format(caption=caption, folder=folder)
    (source / "index.md").write_text(front_page, encoding="utf-8")
    for page in source.rglob("*.md"):
        unlink_source_code(page)


def unlink_source_code(page: Path) -> None:
    """A link to a file that the book leaves out becomes its plain words."""

    def kept_or_plain(link: re.Match[str]) -> str:
        words, target = link.groups()
        return link[0] if (page.parent / target).is_file() else words

    text = re.sub(LOCAL_LINK, kept_or_plain, page.read_text(encoding="utf-8"))
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "site"
    try:
        build(folder)
    except (ValueError, OSError) as error:
        sys.exit(str(error))
    print(f"The book is built. Open {folder / 'index.html'}")
