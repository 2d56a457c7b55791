"""A text without its debris."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from .broken_words import has_loose_hyphen
from .characters import INVISIBLE, VARIANTS
from .citations import RAISED_DIGITS
from .edits import BREAK, Edit, Edited
from .lines import BULLETS
from .posts import EMOJI

# A text has nothing to clean unless it has one of these or a loose hyphen, or opens with a list's
# marker.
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


class Stage(NamedTuple):
    find_edits: Callable[[str], Iterable[Edit]]
    signs: str | None = None  # characters of which it needs one


class Cleaning:
    """Stages in order, since each reads what those before it have left."""

    def __init__(self, *stages: Stage, heeds_loose_hyphens: bool = False):
        self._stages, self.heeds_loose_hyphens = stages, heeds_loose_hyphens

    def __call__(self, text: str) -> Edited:
        edited = Edited(text)
        if (
            has_sign(text)
            or MARKER.match(text)
            or (self.heeds_loose_hyphens and has_loose_hyphen(text))
        ):
            edited.was_searched = True
            for find_edits, signs in self._stages:
                if signs is None or any(map(edited.text.__contains__, signs)):
                    edited.apply(find_edits(edited.text))
        return edited
