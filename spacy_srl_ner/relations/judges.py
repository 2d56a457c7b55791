"""The trained model: one judge scores each meeting, and another each pair of concepts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csr_array

from ..learning.archive import WEIGHTS_FILE, pack, read_trained
from ..learning.calibration import probabilities
from ..learning.lexicon import Lexicon
from ..learning.tokens import offsets_of
from ..learning.weights import quantise
from .amending import Amendments, PairFeatures, with_types
from .claims import with_claims
from .descriptions import Description
from .network import Network, in_pair_order, relatedness, softmax, type_scores
from .pairs import with_scores

FORMAT_VERSION = 2  # of the features that the weights read. It is written only with amendments.

_KIND = "relation judges"
_PORTION = 2000  # meetings whose vectors are gathered at once


class Verdicts(NamedTuple):
    """By pair, but for the last."""

    scores: np.ndarray
    types: np.ndarray
    directions: np.ndarray
    support: np.ndarray  # by meeting: its odds of stating a relation, of that type above all


class FeatureIndex:
    """The hashed features that have an embedding."""

    def __init__(self, keys: np.ndarray):
        self.keys = keys
        self._numbers = Lexicon(np.array([keys, np.arange(1, len(keys) + 1)], np.uint32))

    def __call__(self, features: np.ndarray, offsets: np.ndarray) -> csr_array:
        numbers = self._numbers(features).astype(np.int32)
        columns, starts = (
            numbers[numbers > 0] - 1,
            offsets_of(numbers > 0)[offsets].astype(np.int32),
        )
        shape = len(offsets) - 1, len(self.keys)
        return csr_array((np.ones(len(columns), np.float32), columns, starts), shape)


@dataclass(frozen=True)
class Judges:
    labels: Sequence[str]
    kind_pairs: Sequence[tuple[str, str]]  # the kinds of entity that can be related
    is_linked: bool  # whether only entities with identifiers can be
    keys: np.ndarray  # of the embeddings, sorted
    of_meetings: Network
    of_pairs: Network
    calibration: Sequence[float]
    amendments: Amendments | None = None

    @cached_property
    def _index(self) -> FeatureIndex:
        return FeatureIndex(self.keys)

    def outputs(self, description: Description) -> tuple[np.ndarray, np.ndarray]:
        """Those of the meetings, and of the pairs."""
        found = description.found
        meetings = in_pair_order(np.concatenate([*self._meetings(description)]), found.is_swapped)
        outputs = self.of_pairs(with_scores(description.setting, meetings))
        # Before the amendments, so that a user can overrule the statements too.
        outputs = with_claims(outputs, description, self.labels, self.is_linked)
        if self.amendments:
            outputs = self.amendments.apply(outputs, PairFeatures.of(description))
        return meetings, outputs

    def judge(self, description: Description) -> Verdicts:
        found, (meetings, outputs) = description.found, self.outputs(description)
        types = type_scores(outputs).argmax(1)
        odds = np.exp(type_scores(with_types(meetings, outputs.shape[1])))
        own = odds[np.arange(len(odds)), types.repeat(np.diff(found.bags))]
        scores = probabilities(self.calibration, relatedness(outputs))
        return Verdicts(scores, types, softmax(outputs[:, -2:]).argmax(1), own + odds.mean(1))

    def _meetings(self, description: Description) -> Iterator[np.ndarray]:
        found, meetings, _ = description
        assert found.words.vectors is not None
        sparse = self._index(meetings.features, meetings.offsets)
        for first in range(0, sparse.shape[0], _PORTION):
            dense = meetings.vectors(found.words.vectors, first, first + _PORTION)
            yield self.of_meetings(dense, sparse[first : first + _PORTION])

    def write(self, folder: Path) -> None:
        state = {"version": 1, "keys": self.keys}
        if own := self.amendments:
            state.update(version=FORMAT_VERSION, amended_keys=own.keys, amendments=own.weights)
        state |= {
            key: getattr(self, key) for key in ("labels", "kind_pairs", "is_linked", "calibration")
        }
        for name in ("of_meetings", "of_pairs"):
            arrays = getattr(self, name)._asdict().items()
            state |= {f"{name}.{key}": array for key, array in arrays if key != "embeddings"}
        folder.mkdir(parents=True, exist_ok=True)
        tables = {"embeddings": quantise(self.of_meetings.embeddings.ravel())}
        (folder / WEIGHTS_FILE).write_bytes(pack(_KIND, state, tables))

    @classmethod
    def read(cls, folder: Path) -> Self:
        state, tables, file = read_trained(folder, _KIND)
        if state["version"] > FORMAT_VERSION:
            raise ValueError(
                f"{file} reads features that this release lacks. Upgrade spacy-srl-ner."
            )
        meetings, pairs = (
            [state[f"{name}.{key}"] for key in Network._fields[1:]]
            for name in ("of_meetings", "of_pairs")
        )
        embeddings = tables["embeddings"].floats().reshape(len(state["keys"]), len(meetings[1]))
        return cls(
            state["labels"],
            list(map(tuple, state["kind_pairs"])),
            state["is_linked"],
            state["keys"],
            Network(embeddings, *meetings),
            Network(np.zeros((0, len(pairs[1])), np.float32), *pairs),
            state["calibration"],
            Amendments(state["amended_keys"], state["amendments"])
            if "amendments" in state
            else None,
        )
