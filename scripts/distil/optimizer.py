"""SOAP (Vyas et al. 2024): Adam, run in the eigenbasis of each matrix's gradients.

The students have a fixed number of steps, and learn more in each of them this way.
"""

from typing import Any

import numpy as np
from spacy.util import registry
from thinc.api import Optimizer

_MATRICES = ("inputs", "recurrent", "slots", "mix", "output")  # the last two axes of these
_STEPS_PER_BASIS = 20
_WIDEST = 256  # an LSTM's gates are not turned, which would take a tenth of a step
_MEMORY = 0.98  # of the gradients' covariances


class Soap(Optimizer):
    """All that it keeps is in Thinc's own stores, so a checkpoint saves it."""

    def __call__(
        self, key: tuple[int, str], weights: np.ndarray, gradient: np.ndarray, **options: Any
    ) -> tuple[np.ndarray, np.ndarray]:
        if key[1] not in _MATRICES or not gradient.size:
            return super().__call__(key, weights, gradient, **options)
        self.nr_update[key] = step = self.nr_update[key] + 1
        scaled = gradient / max(np.linalg.norm(gradient) / self.grad_clip, 1)
        left = self._basis((key[0], f"{key[1]}.left"), scaled, step)
        right = None
        if weights.shape[-1] <= _WIDEST:
            right = self._basis((key[0], f"{key[1]}.right"), scaled.swapaxes(-1, -2), step)
        mean = self.mom1[key] = self.b1 * self.mom1.get(key, 0) + (1 - self.b1) * scaled
        both = left.swapaxes(-1, -2) @ np.array([scaled, mean])
        turned, turned_mean = both if right is None else both @ right
        squares = self.mom2[key] = self.b2 * self.mom2.get(key, 0) + (1 - self.b2) * turned**2
        change = left @ (turned_mean / (np.sqrt(squares) + self.eps))
        if right is not None:
            change = change @ right.swapaxes(-1, -2)
        rate = float(self.learn_rate)
        weights *= 1 - rate * self.L2
        weights -= rate * (1 - self.b2**step) ** 0.5 / (1 - self.b1**step) * change
        gradient[:] = 0
        return weights, gradient

    def _basis(self, key: tuple[int, str], gradient: np.ndarray, step: int) -> np.ndarray:
        """The eigenvectors of the rows' covariance, which one power iteration keeps up to date."""
        covariance = _MEMORY * self.mom1.get(key, 0) + gradient @ gradient.swapaxes(-1, -2)
        self.mom1[key] = covariance
        if step == 1:
            self.mom2[key] = np.linalg.eigh(covariance)[1][..., ::-1].copy()
        elif step % _STEPS_PER_BASIS == 0 or step < _STEPS_PER_BASIS // 4:
            floor = 1e-6 * np.abs(covariance).max() + 1e-30
            self.mom2[key] = np.linalg.qr(covariance @ self.mom2[key] + floor * self.mom2[key])[0]
        return self.mom2[key]


@registry.optimizers("soap")
def make_soap(learn_rate: Any, beta1: float, beta2: float, L2: float) -> Soap:
    return Soap(learn_rate, beta1=beta1, beta2=beta2, L2=L2, grad_clip=1.0, use_averages=False)
