"""A dictionary's entries as flat arrays, which stay small and load at once."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from spacy.attrs import LOWER
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...formats.records.patterns import pattern_fault
from ...learning.tokens import offsets_of

TokenKeys = tuple[int, ...]


@dataclass
class Entries:
    labels: list[str] = field(default_factory=list)
    # The hashed tokens of all entries, end to end. The other arrays have one value an entry.
    tokens: np.ndarray = field(default_factory=lambda: np.zeros(0, np.uint64))
    lengths: np.ndarray = field(default_factory=lambda: np.zeros(0, np.uint32))
    classes: np.ndarray = field(default_factory=lambda: np.zeros(0, np.uint32))
    confidences: np.ndarray = field(default_factory=lambda: np.zeros(0, np.float64))

    def __len__(self) -> int:
        return len(self.lengths)

    def extended(
        self, patterns: Iterable[Mapping[str, Any]], tokenizer: Callable[[str], Doc], attr: str
    ) -> "Entries":
        """A copy with the patterns added. `attr` is ORTH or LOWER."""
        tokenizer = _scratch_copy(tokenizer)
        numbers = {label: number for number, label in enumerate(self.labels)}
        tokens, lengths, classes, confidences = array("Q"), array("I"), array("I"), array("d")
        for place, entry in enumerate(patterns, 1):
            if fault := pattern_fault(entry):
                raise ValueError(f"Pattern {place}: {fault}.")
            doc = tokenizer(entry["pattern"].strip())
            tokens.extend([t.lower for t in doc] if attr == "LOWER" else [t.orth for t in doc])
            lengths.append(len(doc))
            classes.append(numbers.setdefault(entry["label"].strip(), len(numbers)))
            confidences.append(1.0 if entry.get("confidence") is None else entry["confidence"])
        return Entries(
            list(numbers),
            np.concatenate([self.tokens, tokens]),
            np.concatenate([self.lengths, lengths]),
            np.concatenate([self.classes, classes]),
            np.concatenate([self.confidences, confidences]),
        )

    def openers(self, tokens: np.ndarray) -> list[int]:
        """The given tokens with which some entry starts."""
        if not len(self):
            return []
        firsts = self._index[2]
        places = np.minimum(firsts.searchsorted(tokens), len(firsts) - 1)
        return list(set(tokens[firsts[places] == tokens].tolist()))

    def starting_with(self, token: int) -> Iterator[tuple[TokenKeys, int]]:
        """Each such entry's tokens and number, the most confident first and then the oldest."""
        starts, order, firsts = self._index
        key = np.uint64(token)
        for entry in order[firsts.searchsorted(key) : firsts.searchsorted(key, "right")].tolist():
            yield tuple(self.tokens[starts[entry] : starts[entry + 1]].tolist()), entry

    def state(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def _index(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Where each entry starts, the entries in order of first token, and those tokens."""
        starts = offsets_of(self.lengths)
        firsts = self.tokens[starts[:-1]]
        order = np.lexsort((-self.confidences, firsts))
        return starts, order, firsts[order]


def _scratch_copy(tokenizer: Any) -> Callable[[str], Doc]:
    """A tokenizer with the same rules and a bare vocabulary of its own.

    The pipeline's would keep, and save, every word of the dictionary, and take several times as
    long to work out their attributes.
    """
    if type(tokenizer) is not Tokenizer:
        return tokenizer
    settings = ["rules", "prefix_search", "suffix_search", "infix_finditer"]
    settings += ["token_match", "url_match", "faster_heuristics"]
    vocab = Vocab(lex_attr_getters={LOWER: tokenizer.vocab.lex_attr_getters.get(LOWER, str.lower)})
    return Tokenizer(vocab, **{name: getattr(tokenizer, name) for name in settings})
