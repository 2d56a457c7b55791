"""Parts of speech and base noun phrases of pieces, for `term_boundary`.

The host's tags follow its tokens and its scheme, and may be missing. So the component has a small
tagger of its own, which learns from the tags of the entity corpus where that has any.
"""

from collections.abc import Sequence

import numpy as np
from spacy.attrs import TAG

from ...kernels.linear.passive_aggressive import Learner, train_classifier
from ...learning.online import drop_features
from ...learning.templates import Templates
from ...learning.tokens import hash_texts
from ...learning.weights import Weights
from ..pieces import Pieces

TEMPLATES = Templates(
    [
        *(f"{slot}.word" for slot in ("l2", "l1", "w", "r1", "r2")),
        *(f"w.suffix{n}" for n in (2, 3, 4)),
        "w.shape w.place",
        "w.compound",
        "l1.suffix2 w.suffix2",
        "w.suffix2 r1.suffix2 r1.gap",
        "l1.word w.word",
        "w.word r1.word",
    ]
)

_PASSES = 2
_DROPOUT = 0.3
_MOST_TAGS = 32
_HEAD_TAGS = ("NN", "CD", "FW")
_MODIFIER_TAGS = ("DT", "PRP$", "JJ", "POS")


def gold_tags(pieces: Pieces) -> tuple[list[str], np.ndarray]:
    """The commonest tags of the Docs, and the index of each piece's, or -1."""
    keys = np.concatenate([doc.to_array(TAG) for doc in pieces.docs])[pieces.token_of]
    found, key_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    common = [i for i in np.argsort(-counts, kind="stable") if found[i]][:_MOST_TAGS]
    numbers = np.full(len(found), -1)
    numbers[common] = np.arange(len(common))
    return [pieces.docs[0].vocab.strings[int(found[i])] for i in common], numbers[key_of]


def train_tags(templates: Templates, learner: Learner, pieces: Pieces, gold: np.ndarray) -> None:
    for _ in range(_PASSES):
        features = drop_features(templates.hash(pieces, pieces.neighbours), _DROPOUT)
        train_classifier(learner, features, gold, int(gold.max()) + 1)


class TagSet:
    def __init__(self, names: Sequence[str]):
        self.names = names
        self._hashes = hash_texts(names)
        self._in_chunk = np.array([tag.startswith(_HEAD_TAGS + _MODIFIER_TAGS) for tag in names])
        self._opens_chunk = np.array([tag.startswith(_MODIFIER_TAGS[:2]) for tag in names])

    def describe(
        self, templates: Templates, weights: Weights, pieces: Pieces
    ) -> dict[str, np.ndarray]:
        """The columns `tag` and `chunk`. A chunk is a run of modifiers and nouns, by Penn tags."""
        if not self.names:
            return dict.fromkeys(("tag", "chunk"), np.zeros(len(pieces), dtype=np.uint32))
        scores = np.zeros((len(pieces), len(self.names)), dtype=np.float32)
        found = templates.add_scores(scores, weights, pieces, pieces.neighbours).argmax(axis=1)
        inside, carries_on = self._in_chunk[found], ~self._opens_chunk[found]
        carries_on[1:] &= inside[:-1]
        carries_on[pieces.starts[:-1]] = False
        return {"tag": self._hashes[found], "chunk": inside * (np.uint32(1) + carries_on)}
