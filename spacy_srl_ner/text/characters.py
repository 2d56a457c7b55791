"""Characters that show nothing, and those that stand for plain letters."""

import re
import unicodedata
from collections.abc import Iterator
from string import ascii_lowercase, ascii_uppercase, digits

from .edits import Edit

INVISIBLE = "\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufe00-\ufe0f\ufeff"
# Hyphens, ligatures, and full-width and mathematical letters.
VARIANTS = "\u2010\u2011\ufb00-\ufb06\uff01-\uff5e\U0001d400-\U0001d7ff"
# For `bytes.translate`: the kind of each letter and digit. Stored weights depend on these.
ASCII_KINDS = bytes.maketrans(
    (ascii_uppercase + ascii_lowercase + digits).encode(), b"X" * 26 + b"x" * 26 + b"d" * 10
)

_SPECIAL = re.compile(f"[{INVISIBLE}{VARIANTS}](?:(?<=\u00ad)[ \t]*\r?\n[ \t]*)?")
_INVISIBLE = re.compile(f"[{INVISIBLE}]+")


def is_invisible(text: str) -> bool:
    return bool(_INVISIBLE.fullmatch(text))


def character_edits(text: str) -> Iterator[Edit]:
    for found in () if text.isascii() else _SPECIAL.finditer(text):
        plain = "" if is_invisible(found[0][0]) else unicodedata.normalize("NFKC", found[0])
        yield *found.span(), plain.replace("\u2010", "-")
