"""What cleaning a text leaves of each of a Doc's tokens, worked out once for all components."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from spacy.attrs import IDX
from spacy.tokens import Doc

from ..annotations.offsets import text_of
from ..learning.type_tables import TypeColumns
from . import abbreviations
from .broken_words import LOOSE_ENDS
from .cleaning import MARKER, Cleaning, has_sign
from .edits import Edited
from .lines import sentence_breaks
from .references import aside_edits, hints_at_reference

_GLUED_STOP = re.compile(r"(.*[^\W_])([.,;:!?)\"”']+)")
_STOPS = (".", ",", ";")
_CONTRACTIONS = ("cannot", "gonna", "gotta", "wanna")

# What a token's type says of it.
IS_SIGN, MAY_MARK, MAY_REFER, IS_BRACKET = 1, 2, 4, 8
IS_HYPHEN, IS_ABBREVIATION, HAS_STOP, HAS_HYPHEN = 16, 32, 64, 128


def cues_of(text: str) -> int:
    may_mark = text[:1].isdigit() or MARKER.match(text)  # a list's item, or the number of a note
    cues = IS_ABBREVIATION * (text in abbreviations.ALL) + (MAY_MARK if may_mark else 0)
    cues += MAY_REFER * hints_at_reference(text)
    if text.isascii() and text.isalpha():
        return cues
    return (
        cues
        + IS_SIGN * has_sign(text)
        + IS_BRACKET * ("(" in text or "[" in text)
        + IS_HYPHEN * (text == "-")
        + HAS_HYPHEN * ("-" in text[1:])
        + HAS_STOP * (len(text) > 1 and text[-1] == ".")
    )


_TYPES = TypeColumns(
    ["cues", "is_stop", "is_loose"],
    lambda text: (cues_of(text), text.endswith(_STOPS), text.endswith(LOOSE_ENDS)),
)


class _Changes(NamedTuple):
    """What cleaning did to one Doc's tokens, counted from its first. It holds texts and no keys,
    which a memory zone could take away."""

    tokens: bytes  # as they were, since a merge makes it stale
    spellings: list[tuple[int, str]]
    spaced: np.ndarray
    parts: list[list[tuple[int, int]]]
    breaks: list[int]


# The components of one pipeline may have different readings, and then each has its own entries.
_cleaned_texts: dict[Cleaning, WeakKeyDictionary[Doc, Edited]] = {}
_changes: dict[Cleaning, WeakKeyDictionary[Doc, _Changes]] = {}


def _entries(cache: dict[Cleaning, WeakKeyDictionary], cleaning: Cleaning) -> WeakKeyDictionary:
    return cache[cleaning] if cleaning in cache else cache.setdefault(cleaning, WeakKeyDictionary())


def pass_on(doc: Doc, cleaning: Cleaning, edited: Edited) -> None:
    """Spare the first component that reads the Doc the cleaning that its tokenizer has done."""
    _entries(_cleaned_texts, cleaning)[doc] = edited


class CleanTokens:
    """The tokens of some Docs, as they are once the text has been cleaned.

    `orth` is each token's spelling, and 0 for debris. A word that debris had cut is spelt whole on
    its first token, and `parts` has its tokens, each with its length. `spaced` is whether a space
    follows a token, and `breaks` lists those at or after which a sentence must start.
    """

    def __init__(
        self,
        docs: Sequence[Doc],
        cleaning: Cleaning,
        orth: np.ndarray,
        spaced: np.ndarray,
        offsets: Sequence[int],
    ):
        """`offsets` is where each Doc's tokens start, and where the last one's end."""
        self.orth, self.spaced, self.strings = orth, spaced != 0, docs[0].vocab.strings
        self.parts: dict[int, list[tuple[int, int]]] = {}
        self.breaks: list[int] = []
        self._cleaning, changes = cleaning, _entries(_changes, cleaning)
        cues, is_stop, is_loose = _TYPES(orth, self.strings).values()
        self.cues = cues.astype(np.uint8)
        # Our tokenizer parts "cancer.12" into tokens that show no sign by themselves.
        stops = is_stop[:-1].nonzero()[0]
        self.cues[stops[(cues[stops + 1] & MAY_MARK != 0) & ~self.spaced[stops]]] |= IS_SIGN
        if cleaning.heeds_loose_hyphens:
            ends = is_loose.nonzero()[0]
            is_dash = (cues[ends] & IS_HYPHEN != 0) & self.spaced[ends - 1] & (ends > 0)
            self.cues[ends[self.spaced[ends] & ~is_dash]] |= IS_SIGN
        signs, hints, brackets = (
            (self.cues & cue).tobytes() for cue in (IS_SIGN, MAY_REFER, IS_BRACKET)
        )
        for doc, start, end in zip(docs, offsets, offsets[1:], strict=False):
            hint = hints.rfind(MAY_REFER, start, end)
            has_asides = hint >= 0 and brackets.find(IS_BRACKET, start, hint + 1) >= 0
            if start < end and (
                has_asides or signs.find(IS_SIGN, start, end) >= 0 or self.cues[start] & MAY_MARK
            ):
                if self.orth is orth:
                    self.orth = orth.copy()
                tokens = orth[start:end].tobytes() + self.spaced[start:end].tobytes()
                if (known := changes.get(doc)) and known.tokens == tokens:
                    self._repeat(known, start, end)
                else:
                    changes[doc] = self._noted(doc, tokens, start, end, has_asides)

    def _repeat(self, known: _Changes, start: int, end: int) -> None:
        for token, text in known.spellings:
            self._spell(start + token, text)
        self.spaced[start:end] = known.spaced
        for parts in known.parts:
            self.parts[start + parts[0][0]] = [(start + token, size) for token, size in parts]
        self.breaks += [start + token for token in known.breaks]

    def _noted(self, doc: Doc, tokens: bytes, start: int, end: int, has_asides: bool) -> _Changes:
        """Clean one Doc's tokens. Returns what that changed."""
        before, n_parts, n_breaks = self.orth[start:end].copy(), len(self.parts), len(self.breaks)
        spell = self.strings.__getitem__
        self._clean_doc(doc, start, before, has_asides)
        respelt = (self.orth[start:end] != before).nonzero()[0]
        words = list(islice(reversed(self.parts.values()), len(self.parts) - n_parts))[::-1]
        return _Changes(
            tokens,
            [(token, spell(self.orth.item(start + token))) for token in respelt.tolist()],
            self.spaced[start:end].copy(),
            [[(token - start, size) for token, size in parts] for parts in words],
            [token - start for token in self.breaks[n_breaks:]],
        )

    def _clean_doc(self, doc: Doc, offset: int, orth: np.ndarray, has_asides: bool) -> None:
        whole, spell = text_of(doc), self.strings.__getitem__
        edited = _entries(_cleaned_texts, self._cleaning).pop(doc, None) or self._cleaning(whole)
        if has_asides:  # not a part of the cleaning, as they are tokenised like any other words
            edited.apply(aside_edits(edited.text))
        breaks = list(sentence_breaks(edited.text))
        if edited.origins is None and not breaks:
            return
        starts = np.append(doc.to_array(IDX).view(np.int64), len(whole))
        places = starts if edited.origins is None else edited.origins[0].searchsorted(starts)
        self.breaks += (offset + places.searchsorted(breaks, "right") - 1).tolist()
        if edited.origins is None:
            return
        is_changed = np.diff(places) != np.diff(starts)
        is_changed[starts.searchsorted(edited.replaced, "right") - 1] = True
        bounds, text, cuts = places.tolist(), edited.text, set()
        changed = is_changed.nonzero()[0].tolist()
        for i in changed:
            self._respell(offset + i, spell(orth.item(i)), text[bounds[i] : bounds[i + 1]], i > 0)
            cuts.update(bounds[i : i + 2])
        for cut in sorted(cuts):
            if 0 < cut < len(text) and _is_inside_word(text, cut):
                left, right = places.searchsorted([cut - 1, cut], "right") - 1
                origins = edited.origins[:, cut - 1 : cut + 1]
                # The tokenizer's own cuts stand: only debris, or a replacement, makes a false one.
                if origins[0, 1] != origins[0, 0] + 1 or spell(orth.item(left)) in "#@":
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
