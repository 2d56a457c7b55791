"""All that linking learns from annotated text. Vocabularies can change under it."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
import srsly

from ..kernels.linking.ranking import choose
from ..learning.archive import WEIGHTS_FILE, pack, read_trained
from .candidates import FEATURES, Candidates
from .entries import Usage
from .organisms import Cues

TRAINED = Path(__file__).parent / "trained"  # the ranker that a new set of vocabularies gets

_KIND = "concept ranker"
_USAGE_FILE = "usage.json.gz"


class Network(NamedTuple):
    inputs: np.ndarray  # (FEATURES, hidden)
    biases: np.ndarray
    outputs: np.ndarray


class Ranker(NamedTuple):
    network: Network
    cues: Cues

    def choose(self, candidates: Candidates) -> tuple[list[int], list[float]]:
        """Each question's best candidate or -1, and the probability that it is right."""
        chosen, scores = choose(candidates.features, candidates.offsets, *self.network)
        return chosen.tolist(), scores.round(4).tolist()

    def write(self, folder: Path) -> None:
        cues = {f"cue_{name}": array for name, array in self.cues._asdict().items()}
        state = {"features": FEATURES, **self.network._asdict(), **cues}
        folder.mkdir(parents=True, exist_ok=True)
        (folder / WEIGHTS_FILE).write_bytes(pack(_KIND, state, {}))

    @classmethod
    def read(cls, folder: Path) -> Self:
        state, _, file = read_trained(folder, _KIND)
        # By name, so that a ranker outlives the adding of a feature.
        if unknown := set(state["features"]) - set(FEATURES):
            raise ValueError(f"{file} needs the feature '{min(unknown)}'. Upgrade spacy-srl-ner.")
        inputs = np.zeros((len(FEATURES), len(state["biases"])), np.float32)
        inputs[list(map(FEATURES.index, state["features"]))] = state["inputs"]
        cues = Cues(*(state[f"cue_{name}"] for name in Cues._fields))
        return cls(Network(inputs, state["biases"], state["outputs"]), cues)


def write_usage(folder: Path, usage: Mapping[str, Usage]) -> None:
    data = {
        kind: {
            "names": sorted([*key, count] for key, count in own.names.items()),
            "concepts": dict(sorted(own.concepts.items())),
        }
        for kind, own in usage.items()
    }
    srsly.write_gzip_json(folder / _USAGE_FILE, data, indent=0)


def read_usage(folder: Path = TRAINED) -> dict[str, Usage]:
    """By kind of vocabulary."""
    return {
        kind: Usage({(name, own): count for name, own, count in data["names"]}, data["concepts"])
        for kind, data in srsly.read_gzip_json(folder / _USAGE_FILE).items()
    }
