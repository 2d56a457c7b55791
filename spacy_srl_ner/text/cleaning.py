"""A text without its debris."""

import re

from .characters import INVISIBLE, VARIANTS, character_edits
from .citations import RAISED_DIGITS, citation_edits
from .edits import BREAK, Edited
from .hyphens import line_end_edits
from .lines import BULLETS, marker_edits
from .markup import emphasis_edits, entity_edits, link_edits, tag_edits
from .posts import EMOJI, emoji_edits, post_edits

# In order, since each reads what those before it have left. With each, the characters of which it
# needs one, or None.
_STAGES = (
    (tag_edits, "<"),
    (entity_edits, "&"),
    (character_edits, None),
    (link_edits, "["),
    (emphasis_edits, "*_`~"),
    (emoji_edits, None),
    (marker_edits, None),
    (line_end_edits, "\n"),
    (citation_edits, None),
    (post_edits, None),
)
# A text has nothing to clean unless it has one of these, or opens with a list's marker.
_SIGN, _ASCII_SIGN = (
    re.compile(
        rf"[<&\[*_`~#@|\n\r\f\v{others}.,;:]"
        r"(?:(?<![.,;:])|(?<=\D[.,;])\d|(?<=:)//|(?<=www\.)|(?<=\.)com/)"
    )
    for others in (f"\x85\u2028{BREAK}{INVISIBLE}{VARIANTS}{EMOJI}{BULLETS}{RAISED_DIGITS}", "")
)
MARKER = re.compile(r"[\s>+–—·→=(-]|(?:[\d.]+|[a-z]|[ivx]+)(?:[.)]|\Z)|\d+\.\d")


def has_sign(text: str) -> bool:
    return bool((_ASCII_SIGN if text.isascii() else _SIGN).search(text))


def clean(text: str) -> Edited:
    edited = Edited(text)
    if has_sign(text) or MARKER.match(text):
        edited.was_searched = True
        for find_edits, signs in _STAGES:
            if signs is None or any(map(edited.text.__contains__, signs)):
                edited.apply(find_edits(edited.text))
    return edited
