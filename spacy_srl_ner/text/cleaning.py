"""A text without its debris, and what that leaves of each of a Doc's tokens."""

import re
from collections.abc import Callable, Sequence
from itertools import repeat
from operator import add

import numpy as np
from spacy.strings import StringStore

from . import abbreviations
from .characters import INVISIBLE, VARIANTS, character_edits
from .citations import RAISED_DIGITS, citation_edits
from .edits import BREAK, Edited
from .hyphens import line_end_edits
from .lines import BULLETS, marker_edits, sentence_breaks
from .markup import emphasis_edits, entity_edits, link_edits, tag_edits
from .posts import EMOJI, emoji_edits, post_edits
from .references import aside_edits, hints_at_reference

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
_SIGN = re.compile(
    rf"[<&\[*_`~#@|\n\r\f\v\x85\u2028{BREAK}{INVISIBLE}{VARIANTS}{EMOJI}{BULLETS}{RAISED_DIGITS}.,;:]"
    r"(?:(?<![.,;:])|(?<=\D[.,;])\d|(?<=:)//|(?<=www\.)|(?<=\.)com/)"
)
_MARKER = re.compile(r"[\s>+–—·→=(-]|(?:[\d.]+|[a-z]|[ivx]+)(?:[.)]|\Z)|\d+\.\d")
_GLUED_STOP = re.compile(r"(.*[^\W_])([.,;:!?)\"”']+)")
_CONTRACTIONS = ("cannot", "gonna", "gotta", "wanna")

# What a token's type says of it.
IS_SIGN, MAY_MARK, MAY_REFER, IS_BRACKET = 1, 2, 4, 8
IS_HYPHEN, IS_ABBREVIATION, HAS_STOP, HAS_HYPHEN = 16, 32, 64, 128
_UNSEEN = 255  # no type has all the cues
_MOST_TYPES = 50_000


def clean(text: str) -> Edited:
    edited = Edited(text)
    if _SIGN.search(text) or _MARKER.match(text):
        for find_edits, signs in _STAGES:
            if signs is None or any(map(edited.text.__contains__, signs)):
                edited.apply(find_edits(edited.text))
    return edited


def _may_mark(text: str) -> bool:
    """Whether a token could open a list's item, or be the number of a note."""
    return text[:1].isdigit() or bool(_MARKER.match(text))


def cues_of(text: str) -> int:
    cues = IS_ABBREVIATION * (text in abbreviations.ALL) + MAY_MARK * _may_mark(text)
    cues += MAY_REFER * hints_at_reference(text)
    if text.isascii() and text.isalpha():
        return cues
    return (
        cues
        + IS_SIGN * bool(_SIGN.search(text))
        + IS_BRACKET * ("(" in text or "[" in text)
        + IS_HYPHEN * (text == "-")
        + HAS_HYPHEN * ("-" in text[1:])
        + HAS_STOP * (len(text) > 1 and text[-1] == ".")
    )


class _Types:
    """The text and the cues of each type. It outlives any `nlp.memory_zone()`."""

    def __init__(self) -> None:
        self.known: tuple[dict[int, int], dict[int, str]] = {}, {}

    def look_up(
        self, keys: list[int], strings: StringStore
    ) -> tuple[np.ndarray, Callable[[int], str]]:
        if len(self.known[0]) > _MOST_TYPES:
            self.known = {}, {}
        cues, texts = self.known
        found, at = bytearray(map(cues.get, keys, repeat(_UNSEEN))), 0
        while (at := found.find(_UNSEEN, at)) >= 0:
            if (key := keys[at]) not in cues:
                texts[key] = text = strings[key]
                cues[key] = cues_of(text)
            found[at] = cues[key]
        return np.frombuffer(found, np.uint8), texts.__getitem__


_TYPES = _Types()


class CleanTokens:
    """The tokens of some Docs, as they are once the text has been cleaned.

    `orth` is each token's spelling, and 0 for debris. A word that debris had cut is spelt whole on
    its first token, and `parts` has its tokens, each with its length. `spaced` is whether a space
    follows a token, and `breaks` lists those at or after which a sentence must start.
    """

    def __init__(
        self, orth: np.ndarray, spaced: np.ndarray, offsets: Sequence[int], strings: StringStore
    ):
        """`offsets` is where each Doc's tokens start, and where the last one's end."""
        self.orth, self.spaced, self.strings = orth, spaced != 0, strings
        self.parts: dict[int, list[tuple[int, int]]] = {}
        self.breaks: list[int] = []
        keys = orth.tolist()
        self.cues, text_of = _TYPES.look_up(keys, strings)
        # Our tokenizer parts "cancer.12" into tokens that show no sign by themselves.
        numbers = (self.cues[1:] & MAY_MARK).nonzero()[0]
        for stop in numbers[~self.spaced[numbers]].tolist():
            self.cues[stop] |= IS_SIGN * text_of(keys[stop]).endswith((".", ",", ";"))
        signs, hints, brackets = (
            (self.cues & cue).tobytes() for cue in (IS_SIGN, MAY_REFER, IS_BRACKET)
        )
        for start, end in zip(offsets, offsets[1:], strict=False):
            hint = hints.rfind(MAY_REFER, start, end)
            has_asides = hint >= 0 and brackets.find(IS_BRACKET, start, hint + 1) >= 0
            if start < end and (
                has_asides or signs.find(IS_SIGN, start, end) >= 0 or self.cues[start] & MAY_MARK
            ):
                if self.orth is orth:
                    self.orth = orth.copy()
                self._clean_doc(start, list(map(text_of, keys[start:end])), has_asides)

    def _clean_doc(self, offset: int, texts: list[str], has_asides: bool) -> None:
        spaced = self.spaced[offset : offset + len(texts)]
        padded = list(map(add, texts, map(("", " ").__getitem__, spaced.tobytes())))
        edited = clean("".join(padded))
        if has_asides:  # not a part of `clean`, as they are tokenised like any other words
            edited.apply(aside_edits(edited.text))
        breaks = list(sentence_breaks(edited.text))
        if edited.origins is None and not breaks:
            return
        starts = np.cumsum([0, *map(len, padded)])
        places = starts if edited.origins is None else edited.origins[0].searchsorted(starts)
        self.breaks += (offset + places.searchsorted(breaks, "right") - 1).tolist()
        if edited.origins is None:
            return
        is_changed = np.diff(places) != np.diff(starts)
        is_changed[starts.searchsorted(edited.replaced, "right") - 1] = True
        bounds, text, cuts = places.tolist(), edited.text, set()
        changed = is_changed.nonzero()[0].tolist()
        for i in changed:
            self._respell(offset + i, texts[i], text[bounds[i] : bounds[i + 1]], i > 0)
            cuts.update(bounds[i : i + 2])
        for cut in sorted(cuts):
            if 0 < cut < len(text) and _is_inside_word(text, cut):
                left, right = places.searchsorted([cut - 1, cut], "right") - 1
                origins = edited.origins[:, cut - 1 : cut + 1]
                # The tokenizer's own cuts stand: only debris, or a replacement, makes a false one.
                if origins[0, 1] != origins[0, 0] + 1 or texts[left] in "#@":
                    self._join(offset + int(left), offset + int(right))

    def _respell(self, token: int, old: str, rest: str, has_previous: bool) -> None:
        """`rest` is what is left of the token and of the space after it."""
        self.spaced[token] = rest[-1:].isspace()
        if has_previous and rest[:1].isspace():
            self.spaced[token - 1] = True
        new = max(rest.split(), key=len, default="") if " " not in old else rest.strip()
        # spaCy's own tokenizer leaves "cancer.[12" in one piece.
        glued = not old.endswith(new[-1:]) and _GLUED_STOP.fullmatch(new)
        if glued and "&" not in old and glued[1] not in abbreviations.ALL:
            new = glued[1]
            if glued[2].strip(",;:)\"”'"):
                self.breaks.append(token + 1)
        if new != old:
            self._spell(token, new)

    def _join(self, left: int, right: int) -> None:
        first = next(reversed(self.parts), left)
        if first != left and self.parts[first][-1][0] != left:
            first = left
        head, tail = (self.strings[int(self.orth[token])] for token in (first, right))
        if head == "-" and not tail[:1].isdigit():
            return  # a hyphen that is a token of its own is for `Words` to judge
        if head and tail and (head + tail).lower() not in _CONTRACTIONS:
            self.parts.setdefault(first, [(first, len(head))]).append((right, len(tail)))
            self._spell(first, head + tail)
            self._spell(right, "")

    def _spell(self, token: int, text: str) -> None:
        self.orth[token], self.cues[token] = self.strings.add(text), cues_of(text)


def _is_inside_word(text: str, cut: int) -> bool:
    if text[cut : cut + 3] in ("n't", "n’t") or not text[cut].isalnum():
        return False
    return text[cut - 1].isalnum() or text[cut - 1] == "-"
