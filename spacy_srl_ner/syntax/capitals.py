"""The usual case of words whose sentence is all in capitals or in Title Case.

The models then see a headline much as they would the same words in running text.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from ..kernels.linear.class_sums import MAX_CLASSES
from ..kernels.linear.passive_aggressive import train_classifier
from ..learning.online import averaged, drop_features, start_learner
from ..learning.templates import Templates
from ..learning.type_tables import TypeColumns
from ..learning.weights import Weights, quantise
from .words import Sentences, _describe

# None of these columns knows a word's case.
TEMPLATES = Templates(
    [
        "bias",
        *(f"w[{offset}].word" for offset in (-1, 0, 1)),
        *(f"w[{offset}].cluster" for offset in (-2, -1, 0, 1, 2)),
        "w[-1].word w.word",
        "w.word w[1].word",
        "w[-1].group w.word",
        "w.word w[1].group",
        "w[-1].group w.group w[1].group",
        "w.listed w.group",
        "w.suffix3 w.group",
        "w.suffix5",
        "w.prefix3 w.group",
    ]
)

_CASES = (str.lower, str.capitalize, str.upper)
_LOWER, _INITIAL, _UPPER, _MIXED, _SMALL, _NO_LETTER = range(6)
# What Title Case may leave as it is.
SMALL_WORDS = re.compile(
    r"an?|the|and|but|n?or|as|at|by|for|from|in|into|of|on|to|via|vs?\.?|with|n['’]t|[\W\d].*"
)
_BITS = 20
_DROP = 0.15


def _kind(text: str) -> list[int]:
    if text.lower() == text.upper():
        return [_NO_LETTER]
    if text.islower():
        return [_SMALL if SMALL_WORDS.fullmatch(text) else _LOWER]
    if text.isupper() and sum(map(str.isalpha, text)) > 1:
        return [_UPPER]
    return [_INITIAL if text[0].isupper() and text[1:] == text[1:].lower() else _MIXED]


def _shape_in(case: Callable[[str], str], text: str) -> list[int]:
    return list(_describe(case(text), closes_up=False))[1:3]


_KINDS = TypeColumns(["kind"], _kind)
_RECASED = [TypeColumns(["shape", "initial"], partial(_shape_in, case)) for case in _CASES]


class _Styles(NamedTuple):
    """For each word."""

    kinds: np.ndarray
    is_first: np.ndarray  # of those with letters in its sentence
    in_capitals: np.ndarray  # whether its sentence is
    in_title: np.ndarray


def _styles(tokens: Sentences) -> _Styles:
    kinds = _KINDS(tokens.orth, tokens.strings)["kind"].astype(np.int64)
    n_kinds, sentence_of = _NO_LETTER + 1, tokens.sentence_of
    counts = np.bincount(
        sentence_of * n_kinds + kinds, minlength=(len(tokens.starts) - 1) * n_kinds
    )
    lower, initial, upper, mixed, small, _ = counts.reshape(-1, n_kinds).T
    lettered = np.flatnonzero(kinds != _NO_LETTER)
    is_first = np.zeros(len(kinds), dtype=bool)
    is_first[lettered[np.diff(sentence_of[lettered], prepend=-1) > 0]] = True
    in_capitals = (lower + mixed + small == 0) & (upper > 1) & (upper >= initial)
    in_title = (lower == 0) & (initial > 1) & ~in_capitals
    return _Styles(kinds, is_first, in_capitals[sentence_of], in_title[sentence_of])


class CaseRestorer:
    """A linear classifier of a word's case."""

    def __init__(self, templates: Templates, weights: Weights):
        self._templates, self._weights = templates, weights

    @classmethod
    def fit(cls, batches: Iterable[Sentences]) -> Self:
        """From running text, with no labels. The tokens need their words and word classes."""
        learner = start_learner(np.zeros(2**_BITS + MAX_CLASSES, np.float32), 1.0)
        for tokens in batches:
            kinds, is_first, in_capitals, in_title = _styles(tokens)
            words = np.flatnonzero((kinds != _NO_LETTER) & ~(is_first | in_capitals | in_title))
            gold = np.array([_LOWER, _INITIAL, _UPPER, _INITIAL, _LOWER])[kinds[words]]
            features = drop_features(TEMPLATES.hash(tokens, {"w": words}), _DROP)
            train_classifier(learner, features, gold, len(_CASES))
        return cls(TEMPLATES, quantise(averaged(learner)))

    @classmethod
    def from_state(cls, state: Mapping[str, Any]) -> Self | None:
        if "case_weights" not in state:
            return None
        return cls(Templates(state["case_templates"]), Weights(state["case_weights"]))

    def get_state(self) -> dict[str, Any]:
        return {"case_templates": self._templates.declared, "case_weights": self._weights.values}

    def restore(self, tokens: Sentences, add_classes: Callable[[Sentences], None]) -> None:
        """Change the columns that tell case, where a capital may be just the sentence's style."""
        kinds, is_first, in_capitals, in_title = _styles(tokens)
        is_open = in_capitals & (kinds != _NO_LETTER) | in_title & (kinds == _INITIAL) & ~is_first
        if not len(words := is_open.nonzero()[0]):
            return
        add_classes(tokens)
        scores = np.zeros((len(words), len(_CASES)), dtype=np.float32)
        self._templates.add_scores(scores, self._weights, tokens, {"w": words})
        scores[~in_capitals[words], _UPPER] = -np.inf
        cases = np.maximum(scores.argmax(axis=1), is_first[words] * _INITIAL)
        for case, describe in enumerate(_RECASED):
            if len(own := words[cases == case]):
                for name, values in describe(tokens.orth[own], tokens.strings).items():
                    tokens.columns[name][own] = values
