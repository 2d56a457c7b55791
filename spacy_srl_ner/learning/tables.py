"""A component's named tables of hashed weights, in each of the forms that they take."""

from collections.abc import Mapping

import numpy as np
from thinc.api import Model

from ..kernels.linear.passive_aggressive import Learner
from .descent import AdaGrad
from .online import averaged, start_learner
from .weights import Weights

_LEARNED = ("weights", "timed_updates", "counters")  # a learner's other arrays are workspace


class WeightTables:
    """The tables are the references of `model`. Each is plain floats, or bytes once quantised, or
    in online training a learner, whose mean is worked out only when it is asked for."""

    name: str
    model: Model
    aggressiveness: float

    def reset_tables(self) -> None:
        """Forget all but the floats in the layers."""
        self._learners: dict[str, Learner] = {}
        self._adagrads: dict[str, AdaGrad] = {}
        self._unaveraged: set[str] = set()
        self._quantised: dict[str, Weights] = {}  # these tables' layers hold no weights

    @property
    def is_initialized(self) -> bool:
        return all(
            name in self._quantised or self.model.get_ref(name).has_param("W")
            for name in self.model.ref_names
        )

    def require_weights(self) -> None:
        if not self.is_initialized:
            raise ValueError(
                f"'{self.name}' has no weights. Train it with `spacy train`, or load a trained "
                "pipeline. The components that come ready to use are 'srl' and 'bio_ner'."
            )

    def table(self, name: str) -> Weights:
        """The weights to predict with. During online training they are the averaged ones."""
        return self._quantised.get(name) or Weights(self.weights(name))

    def weights(self, name: str) -> np.ndarray:
        """The weights to predict with, as floats. A quantised table stays floats from then on."""
        self.require_weights()
        layer = self.model.get_ref(name)
        if name in self._quantised:
            self.set_weights(name, self._quantised[name].floats())
        if name in self._unaveraged:
            layer.set_param("W", averaged(self._learners[name]))
            self._unaveraged.discard(name)
        return np.asarray(layer.get_param("W"))

    def set_weights(self, name: str, weights: np.ndarray | Weights) -> None:
        """Replace a table, and end its online training."""
        weights = weights if isinstance(weights, Weights) else Weights(weights)
        self._quantised.pop(name, None)
        if weights.values.dtype == np.int8:
            self._quantised[name] = weights
        floats = None if name in self._quantised else weights.floats()
        self.model.get_ref(name).set_param("W", floats)
        self._learners.pop(name, None)
        self._adagrads.pop(name, None)
        self._unaveraged.discard(name)

    def learner(self, name: str) -> Learner:
        """The online learner of a table, about to be updated."""
        if name not in self._learners:
            self._learners[name] = start_learner(self.weights(name), self.aggressiveness)
        self._unaveraged.add(name)
        return self._learners[name]

    def adagrad(self, name: str, rate: float, floor: float = 0.1) -> AdaGrad:
        """The AdaGrad of a table. `floor` counts only when it is first asked for."""
        size = len(self.learner(name).weights)
        if name not in self._adagrads:
            self._adagrads[name] = AdaGrad(size, rate, floor)
        self._adagrads[name].rate = rate
        return self._adagrads[name]

    def get_learning_state(self) -> dict[str, np.ndarray]:
        """What a checkpoint needs beside the saved component, for training to go on unchanged."""
        state = {f"{name}.squares": adagrad.squares for name, adagrad in self._adagrads.items()}
        for name, learner in self._learners.items():
            state.update({f"{name}.{field}": getattr(learner, field) for field in _LEARNED})
        return state

    def set_learning_state(self, state: Mapping[str, np.ndarray]) -> None:
        """Take up training again, from what `get_learning_state` gave."""
        for name in self.model.ref_names:
            if f"{name}.weights" in state:
                for field in _LEARNED:
                    getattr(self.learner(name), field)[:] = state[f"{name}.{field}"]
            if f"{name}.squares" in state:
                self.adagrad(name, 0.0).squares[:] = state[f"{name}.squares"]
