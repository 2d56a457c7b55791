"""What a word's other uses in its Doc say: "Clay" is a person once "Henry Clay" has been one."""

import numpy as np

from ...syntax.words import Sentences, is_any

_WEIGHT = 3.0  # chosen on the dev set of Universal NER
_DOUBT = 0.5  # counts as so many more uses, which are no name


def support(tokens: Sentences, chances: np.ndarray) -> np.ndarray:
    """The scores to add, from the (words, classes) chances of lying in a name. Only the uses with a
    capital have a say, as "bill" tells nothing of "Bill"."""
    keys = (tokens.doc_of.astype(np.int64) << 32) | tokens.columns["word"]
    has_say = is_any(tokens.columns["initial"], "X")
    _, word_of = np.unique(keys, return_inverse=True)
    votes = np.column_stack([chances, np.ones(len(chances))]) * has_say[:, None]
    totals = np.column_stack([np.bincount(word_of, column) for column in votes.T])
    others = totals[word_of] - votes
    return _WEIGHT * others[:, :-1] / (others[:, -1:] + _DOUBT)
