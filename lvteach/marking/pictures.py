"""Make a student's picture fit for a page: small enough to send, and unable to do anything."""

import base64
import hashlib
import io
import re
from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

from PIL import Image, ImageOps

MOST_PICTURES, LONGEST_SIDE, LARGEST_KEPT, LARGEST_SVG = 24, 1600, 400_000, 4_000_000
MOST_PIXELS = 50_000_000  # after a JPEG's own reduction, which needs no memory
FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF")
SVG = "http://www.w3.org/2000/svg"
_INLINE = re.compile(
    r"data:(image/[\w.+-]+)((?:;[\w=-]+)*),((?:[\w+/=%.~-]|\n(?=[\w+/=]{60}|[\w+/=]+[)\"'>]))+)",
    re.ASCII,
)

Image.MAX_IMAGE_PIXELS = None  # Pillow's own limit would refuse some phones' photographs
ElementTree.register_namespace("", SVG)


def take_inline(text: str) -> tuple[str, dict[str, Any]]:
    """The text with each `data:` picture replaced by a name, and those pictures as attachments."""
    attachments = {}

    def take(found: re.Match[str]) -> str:
        kind, options, content = found.groups()
        if "base64" not in options:
            content = base64.b64encode(unquote_to_bytes(content)).decode()
        name = f"pasted-{hashlib.sha256(content.encode()).hexdigest()[:8]}"
        attachments[name] = {kind: content}
        return f"attachment:{name}"

    return _INLINE.sub(take, text), attachments


def in_bundle(bundle: Any) -> str:
    """The picture in an attachment or an output, which may hold it in several forms."""
    forms = bundle.items() if isinstance(bundle, dict) else []
    addresses = (from_text(content) for kind, content in forms if kind.startswith("image/"))
    return next(filter(None, addresses), "")


def figures(texts: Iterable[object]) -> list[str]:
    addresses = dict.fromkeys(filter(None, map(from_text, texts)))
    return list(addresses)[:MOST_PICTURES]


def from_text(content: object) -> str:
    """A notebook holds an SVG as it is, and any other picture in base 64."""
    text = "".join(map(str, content)) if isinstance(content, list) else str(content)
    try:
        return from_bytes(text.encode() if "<svg" in text else base64.b64decode(text + "=="))
    except ValueError:
        return ""


def from_bytes(content: bytes) -> str:
    """A `data:` address, or "" if this is not a picture that we can show."""
    try:
        kind, content = _svg(content) if b"<svg" in content[:5000] else _raster(content)
    except Exception:  # a damaged picture can fail in any way
        return ""
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _raster(content: bytes) -> tuple[str, bytes]:
    picture: Image.Image = Image.open(io.BytesIO(content), formats=FORMATS)
    kind = str(picture.format).lower()
    small = max(picture.size) <= LONGEST_SIDE and len(content) <= LARGEST_KEPT
    if small and kind in ("png", "jpeg"):
        return kind, content
    picture.draft(None, (LONGEST_SIDE // 2, LONGEST_SIDE // 2))
    if picture.width * picture.height > MOST_PIXELS:
        raise ValueError("too large")
    if picture.mode not in ("RGB", "RGBA", "L"):
        picture = picture.convert("RGBA")
    # A long screenshot must stay wide enough to read.
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE * max(1, picture.height // picture.width)))
    picture = ImageOps.exif_transpose(picture).convert("RGBA")  # a phone saves it on its side
    on_white = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture)
    smaller = io.BytesIO()
    on_white.convert("RGB").save(smaller, "JPEG", quality=75)
    return "jpeg", smaller.getvalue()


def _svg(content: bytes) -> tuple[str, bytes]:
    """In an <img> a browser runs no script. This is for a reader who saves it, and opens it."""
    if len(content) > LARGEST_SVG or b"<!ENTITY" in content:
        raise ValueError("too large")
    root = ElementTree.fromstring(content.strip())
    if root.tag not in ("svg", f"{{{SVG}}}svg"):
        raise ValueError("not an SVG")
    for element in root.iter():
        element[:] = [child for child in element if _only_draws(child.tag)]
        element.tag = f"{{{SVG}}}{element.tag.rpartition('}')[2]}"
        for name, value in list(element.attrib.items()):
            elsewhere = name.endswith("href") and not value.startswith(("#", "data:image/png"))
            if elsewhere or name.lower().startswith("on"):
                del element.attrib[name]
    return "svg+xml", ElementTree.tostring(root)


def _only_draws(tag: str) -> bool:
    name = tag.removeprefix(f"{{{SVG}}}")
    return not name.startswith(("{", "script", "foreignObject", "animate", "set"))
