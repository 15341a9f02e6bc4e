"""What a reader sees on a page."""

import re

# The text of the chosen parts, without typeset maths or code.
PROSE = """parts => [...document.querySelectorAll(parts)].map(part => {
  const copy = part.cloneNode(true);
  copy.querySelectorAll('mjx-container, code, pre, style').forEach(inner => inner.remove());
  return copy.textContent;
}).join(' ')"""


def raw_tex(page, parts):
    """Typesetting finishes a little after a page or a cell does, so this looks more than once."""
    for _ in range(60):
        text = page.evaluate(PROSE, parts)
        if not (found := re.findall(r".{0,30}(?:\$|\\[a-zA-Z(\[]).{0,30}", text)):
            break
        page.wait_for_timeout(500)
    return found
