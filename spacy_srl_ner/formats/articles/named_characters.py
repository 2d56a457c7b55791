"""The characters that the DTDs of JATS and PubMed name. We never read those files."""

import unicodedata
from functools import cache
from html.entities import html5

# ISO 8879's short names for the Greek letters, from alpha to omega.
_SHORT_NAMES = "a b g d e z ee th i k l m n x o p r sf s t u ph kh ps oh"
_MARKS = {"": "", "ac": "\u0301", "di": "\u0308", "dia": "\u0308\u0301"}
_OTHERS = {"gcaron": "ǧ", "Hmacr": "H\u0304", "franc": "₣", "phis": "ϕ", "thetas": "θ"}


def named_character(name: str) -> str | None:
    """HTML has all but the Greek of ISO 8879, which has bold letters too, as "b.alpha"."""
    name = name.removeprefix("b.")
    return html5.get(f"{name};") or _beyond_html().get(name)


@cache
def _beyond_html() -> dict[str, str]:
    names = dict(_OTHERS)
    for code, short in enumerate(_SHORT_NAMES.split(), ord("α")):
        for infix, mark in _MARKS.items():
            for stem, letter in ((short, chr(code)), (short.upper(), chr(code).upper())):
                if len(whole := unicodedata.normalize("NFC", letter + mark)) == 1:
                    names[f"{stem}{infix}gr"] = whole
    return names
