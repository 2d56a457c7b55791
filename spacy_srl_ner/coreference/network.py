"""The network that scores mentions and their pairs, and its gradients."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from thinc.api import Model

from ..kernels.coreference import pairs
from ..kernels.coreference.decoder import Network
from ..kernels.networks.embedding import add_rows, spread_rows
from ..kernels.networks.products import affine, padded
from ..networks.layers import drop_out, layer
from .features import N_MENTION_ROWS, N_WORD_FEATURES

_HIDDEN, _PAIR, _NARROW, _QUERY = 128, 64, 32, 16
_HALF = _PAIR + _QUERY
_WIDTH = padded(2 * _HALF + 1)


class Pairs(NamedTuple):
    mentions: np.ndarray
    candidates: np.ndarray
    rows: np.ndarray


def build_network(width: int) -> Model:
    """For words' vectors of this width."""
    shapes = {
        "words": ((width, _HIDDEN), 0.3 * max(width, 1) ** -0.5),
        "embeddings": ((N_MENTION_ROWS, _HIDDEN), 0.03),
        "styles": ((2, _HIDDEN), 0.03),
        "ends": ((_HIDDEN, _WIDTH), 0.5 * _HIDDEN**-0.5),
        "pairs": ((pairs.N_ROWS, _PAIR), 0.1),
        "mix": ((_PAIR, _NARROW), _PAIR**-0.5),
        "bias": ((_NARROW,), 0.01),
        "output": ((_NARROW,), _NARROW**-0.5),
    }
    return layer("mention_ranker", _forward, shapes, nI=width)


def _forward(
    model: Model, inputs: tuple[np.ndarray, np.ndarray, np.ndarray], is_train: bool
) -> tuple[np.ndarray, Callable]:
    """From each mention's head's vector, its rows, and whether its corpus marks only some
    mentions, to its vector for the decoder."""
    (words, rows, styles), rate = inputs, model.attrs["dropout_rate"] * is_train
    words, _ = drop_out(words, min(2 * rate, 0.9))  # or the few corpora would be learned by heart
    if rate:
        rates = np.where(np.arange(rows.shape[1]) < N_WORD_FEATURES, 2 * rate, rate / 4)
        rows = np.where(np.random.random(rows.shape) < rates, np.int32(-1), rows)
    hidden = affine(words, model.get_param("words"), model.get_param("styles")[styles])
    add_rows(hidden, model.get_param("embeddings"), rows)
    hidden, mask = drop_out(np.maximum(hidden, 0), rate)

    def backward(d_vectors: np.ndarray) -> None:
        d_hidden = d_vectors @ model.get_param("ends").T * mask * (hidden > 0)
        model.inc_grad("ends", hidden.T @ d_vectors)
        model.inc_grad("words", words.T @ d_hidden)
        _spread(model, "embeddings", d_hidden, rows)
        _spread(model, "styles", d_hidden, styles[:, None])

    return affine(hidden, model.get_param("ends")), backward


def _spread(model: Model, name: str, gradient: np.ndarray, rows: np.ndarray) -> None:
    d_table = np.zeros_like(model.get_param(name))
    spread_rows(d_table, gradient, rows)
    model.inc_grad(name, d_table)


def for_decoder(model: Model) -> Network:
    param = model.get_param
    return Network(param("pairs"), param("mix"), param("bias"), param("output"), _QUERY)


def score_pairs(model: Model, vectors: np.ndarray, found: Pairs) -> tuple[np.ndarray, Callable]:
    """The decoder's scores, and a function from their gradient to that of the vectors."""
    network, owners = for_decoder(model), found.mentions
    own, other = vectors[owners, :_HALF], vectors[found.candidates, _HALF : 2 * _HALF]
    first = own[:, :_PAIR] + other[:, :_PAIR]
    add_rows(first, network.features, found.rows)
    np.maximum(first, 0, out=first)
    second = np.maximum(first @ network.mix + network.bias, 0)
    scores = second @ network.output + np.einsum("ij,ij->i", own[:, _PAIR:], other[:, _PAIR:])

    def backward(d_scores: np.ndarray) -> np.ndarray:
        d_second = np.outer(d_scores, network.output) * (second > 0)
        d_first = d_second @ network.mix.T * (first > 0)
        model.inc_grad("output", d_scores @ second)
        model.inc_grad("bias", d_second.sum(axis=0))
        model.inc_grad("mix", first.T @ d_second)
        _spread(model, "pairs", d_first, found.rows)
        halves = np.zeros((2, len(vectors), _HALF), np.float32)
        for half, ends, partner in zip(
            halves, (owners, found.candidates), (other, own), strict=True
        ):
            gradient = np.hstack([d_first, d_scores[:, None] * partner[:, _PAIR:]])
            spread_rows(half, gradient, ends[:, None].astype(np.int32))
        return np.hstack([*halves, np.zeros((len(vectors), _WIDTH - 2 * _HALF), np.float32)])

    return scores, backward


def ranking_loss(
    scores: np.ndarray, new: np.ndarray, owners: np.ndarray, is_right: np.ndarray
) -> tuple[float, np.ndarray, np.ndarray]:
    """The negative log chance of each mention's right candidates together, or of its being new
    where it has none (Lee et al. 2017); and the gradients for `scores` and for `new`."""
    top = new.copy()
    np.maximum.at(top, owners, scores)
    odds, new_odds = np.exp((scores - top[owners]).astype(float)), np.exp((new - top).astype(float))
    is_new = np.bincount(owners, is_right, len(new)) == 0
    whole = np.bincount(owners, odds, len(new)) + new_odds
    right = np.bincount(owners, odds * is_right, len(new)) + new_odds * is_new + 1e-300
    d_scores = odds / whole[owners] - odds * is_right / right[owners]
    d_new = new_odds / whole - is_new
    return float(np.log(whole / right).sum()), d_scores.astype(np.float32), d_new.astype(np.float32)
