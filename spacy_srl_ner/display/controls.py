"""Characters that a page must not hold as they are."""

import re

# HTML forbids the controls but tabs and line ends, and the noncharacters. An embedding or an
# override of the direction would turn round the marks that follow it.
_NONCHARACTERS = "".join(chr(plane << 16 | end) for plane in range(17) for end in (0xFFFE, 0xFFFF))
_FORBIDDEN = re.compile(
    f"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufdd0-\ufdef"
    f"{_NONCHARACTERS}]"
)
_PICTURES = 0x2400  # Unicode's sign for the first control, as in "␛"


def without_controls(html: str) -> str:
    """Each becomes one character that shows, since drawings have been measured by then."""
    return _FORBIDDEN.sub(_picture, html)


def _picture(found: re.Match[str]) -> str:
    if found[0] in "\x0b\x0c\x85":
        return " "
    return chr(_PICTURES + code) if (code := ord(found[0])) < 0x20 else "\N{REPLACEMENT CHARACTER}"
