"""Fitting the ranker's network: a softmax over each example's candidates and "none of them"."""

from collections.abc import Sequence

import numpy as np
from thinc.api import Adam

from spacy_srl_ner.learning.tokens import offsets_of, owners_of
from spacy_srl_ner.linking.ranker import Network

from .examples import REAL, UNLISTED, UNTAUGHT, Example

_WEIGHTS = {REAL: 1.0, UNLISTED: 0.3, UNTAUGHT: 0.3}
_BATCH = 128


def loss_and_gradients(
    network: Network,
    features: np.ndarray,
    offsets: np.ndarray,
    is_right: np.ndarray,
    weights: np.ndarray,
) -> tuple[float, Network]:
    """Every example has a candidate. Where none `is_right`, the right answer is none."""
    owners, starts = owners_of(offsets), offsets[:-1]
    hidden = np.maximum(features @ network.inputs + network.biases, 0)
    scores = hidden @ network.outputs
    tops = np.maximum(np.maximum.reduceat(scores, starts), 0)
    odds = np.exp(scores - tops[owners])
    totals = np.add.reduceat(odds, starts) + np.exp(-tops)
    loss = weights @ (np.log(totals) + tops - np.add.reduceat(scores * is_right, starts))
    d_scores = (odds / totals[owners] - is_right) * weights[owners]
    d_hidden = np.outer(d_scores, network.outputs) * (hidden > 0)
    return float(loss), Network(features.T @ d_hidden, d_hidden.sum(0), d_scores @ hidden)


def fit(
    examples: Sequence[Example], width: int, epochs: int, seed: int, decay: float = 1e-4
) -> Network:
    rng, examples = np.random.default_rng(seed), [e for e in examples if e.ids]
    n_features = examples[0].features.shape[1]
    is_right = [np.array([own == e.gold for own in e.ids]) for e in examples]
    weights = np.array([_WEIGHTS[e.purpose] * min(e.n_mentions, 4) ** 0.5 for e in examples], "f")
    network = Network(
        rng.normal(0, n_features**-0.5, (n_features, width)).astype("f"),
        np.zeros(width, "f"),
        rng.normal(0, width**-0.5, width).astype("f"),
    )
    optimizer, n_steps = Adam(use_averages=False, L2=0.0), len(examples) // _BATCH
    for step in range(epochs * n_steps):
        if step % n_steps == 0:
            order = rng.permutation(len(examples))
        batch = order[step % n_steps :: n_steps]
        _, gradients = loss_and_gradients(
            network,
            np.concatenate([examples[i].features for i in batch], dtype="f"),
            offsets_of([len(is_right[i]) for i in batch]),
            np.concatenate([is_right[i] for i in batch]),
            weights[batch] / len(batch),
        )
        optimizer.learn_rate = 0.01 * (1 - step / (epochs * n_steps))
        updated = (
            optimizer((0, name), array, gradient + decay * array)[0]
            for name, array, gradient in zip(Network._fields, network, gradients, strict=True)
        )
        network = Network(*updated)
    return network


def averaged(networks: Sequence[Network]) -> Network:
    """One wide network, whose scores are the mean of theirs."""
    inputs, biases, outputs = (
        np.concatenate(each, axis=-1) for each in zip(*networks, strict=True)
    )
    return Network(inputs, biases, outputs / np.float32(len(networks)))
