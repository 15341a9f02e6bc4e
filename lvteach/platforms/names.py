"""Compare names, whatever has happened to their accents, capitals, punctuation and order."""

import re
import unicodedata


def words(text: str) -> list[str]:
    spelt_out = unicodedata.normalize("NFKD", text.casefold())
    unaccented = "".join(c for c in spelt_out if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", unaccented)


def letters(text: str) -> str:
    return "".join(words(text))


def spellings(text: str) -> set[str]:
    """Two forms of one name, such as "O'Neil, Zoë" and "zoe_oneil", share a spelling."""
    parts = words(text)
    if re.search(r"[\d@]", text) or len(parts) > 8:  # an id or a remark has only one order
        return {" ".join(parts)} - {""}
    return {"".join(parts[n:] + parts[:n]) for n in range(len(parts))}


def tidy_id(cell: str) -> str:
    """Without what exports and spreadsheets add to an id."""
    return cell.strip().lstrip("#'").removesuffix(".0").casefold()
