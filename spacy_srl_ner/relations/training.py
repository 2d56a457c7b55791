"""Training both judges.

The judge of meetings all but memorises its examples. So it is trained in folds, and the judge of
pairs learns from scores of Docs that the first had not seen. Its own folds then calibrate it.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import vstack

from ..learning import calibration
from ..learning.lexicon import find
from ..learning.tokens import offsets_of, owners_of, sizes_of
from .examples import Examples
from .fitting import Schedule, Table, averaged, fit, new_network, side_by_side
from .judges import FeatureIndex, Judges
from .network import N_OTHER_OUTPUTS, Network, Targets, in_pair_order, relatedness
from .pairs import with_scores

FOLDS, _WIDTH, _PAIR_WIDTH, _LEAST_DOCS = 4, 32, 32, 2
OF_MEETINGS = Schedule(epochs=3, rate=0.002, dropout=0.2, decay=5e-4)
OF_PAIRS = Schedule(epochs=8, rate=0.003, dropout=0.3, decay=2e-3)


class Corpus(NamedTuple):
    batches: Sequence[Examples]
    weight: float = 1.0  # for the judge of meetings
    pair_weight: float = 1.0


class Start(NamedTuple):
    """A judge of meetings to go on from."""

    labels: Sequence[str]
    keys: np.ndarray
    network: Network


def _batches(corpora: Iterable[Corpus]) -> list[tuple[int, Corpus, Examples]]:
    return [(number, own, batch) for number, own in enumerate(corpora) for batch in own.batches]


def common_features(batches: Iterable[Examples]) -> np.ndarray:
    """Those that several Docs have, in meetings that are learned from."""
    found = []
    for batch in batches:
        docs = batch.docs[owners_of(batch.setting.bags)]
        is_known = batch.bag_targets.weights[owners_of(batch.bags)] > 0
        owners = owners_of(batch.offsets)
        found.append(
            np.unique((docs[owners] << 32 | batch.features)[is_known[owners]]).astype(np.uint32)
        )
    keys, counts = np.unique(np.concatenate(found), return_counts=True)
    return keys[counts >= _LEAST_DOCS]


def extended(
    start: Start | None,
    labels: Sequence[str],
    keys: np.ndarray,
    n_inputs: int,
    rng: np.random.Generator,
) -> Start:
    """With room for these labels and features."""
    network = new_network(n_inputs, _WIDTH, len(labels) + N_OTHER_OUTPUTS, rng)
    keys = np.union1d(keys, start.keys) if start else keys
    network = network._replace(embeddings=np.zeros((len(keys), _WIDTH), np.float32))
    if start:
        network.embeddings[find(keys, start.keys)] = start.network.embeddings
        shared = [own for own in labels if own in start.labels]
        new, old = (
            [0, *(1 + own.index(label) for label in shared), -2, -1]
            for own in (labels, start.labels)
        )
        network.outputs[:, new] = start.network.outputs[:, old]
        network.output_biases[new] = start.network.output_biases[old]
        network = network._replace(inputs=start.network.inputs, biases=start.network.biases)
    return Start(labels, keys, network)


def meeting_table(corpora: Sequence[Corpus], keys: np.ndarray) -> Table:
    index, batches = FeatureIndex(keys), _batches(corpora)
    return Table(
        np.concatenate([batch.vectors for *_, batch in batches]),
        vstack([index(batch.features, batch.offsets) for *_, batch in batches], "csr"),
        np.concatenate([batch.is_swapped for *_, batch in batches]),
        offsets_of(np.concatenate([sizes_of(batch.bags) for *_, batch in batches])),
        _joined((batch.bag_targets, corpus.weight) for _, corpus, batch in batches),
        np.concatenate([np.full(len(batch.bags) - 1, number) for number, _, batch in batches]),
    )


def _joined(parts: Iterable[tuple[Targets, float]]) -> Targets:
    weighted = (own._replace(weights=own.weights * weight) for own, weight in parts)
    return Targets(*map(np.concatenate, zip(*weighted, strict=True)))


def fit_meetings(
    corpora: Sequence[Corpus], start: Start, schedule: Schedule, rng: np.random.Generator
) -> tuple[Network, np.ndarray]:
    """The judge, and each pair's features, with the scores of the fold that did not see it."""
    table, batches = meeting_table(corpora, start.keys), [batch for *_, batch in _batches(corpora)]
    sizes = np.concatenate([sizes_of(batch.setting.bags) for batch in batches])
    folds, networks = folds_of(corpora).repeat(sizes), []
    outputs = np.empty((len(folds), len(start.network.output_biases)), np.float32)
    assert table.sparse is not None
    for fold in range(FOLDS):
        chosen = np.flatnonzero((folds[table.bags[:-1]] != fold) & (table.targets.weights > 0))
        networks.append(fit(start.network, table, chosen, schedule, rng))
        for rows in np.array_split(np.flatnonzero(folds == fold), len(batches)):
            outputs[rows] = networks[-1](table.dense[rows].astype(np.float32), table.sparse[rows])
    edges = np.cumsum([len(batch.is_swapped) for batch in batches])[:-1]
    parts = np.split(in_pair_order(outputs, table.is_swapped), edges)
    features = [with_scores(batch.setting, own) for batch, own in zip(batches, parts, strict=True)]
    return averaged(networks), np.concatenate(features)


def folds_of(corpora: Sequence[Corpus]) -> np.ndarray:
    """By pair. The Docs go to the folds in turn."""
    docs = np.concatenate([i << 32 | batch.docs for i, (*_, batch) in enumerate(_batches(corpora))])
    return np.unique(docs, return_inverse=True)[1] % FOLDS


def pair_table(corpora: Sequence[Corpus], features: np.ndarray) -> Table:
    targets = _joined((batch.targets, corpus.pair_weight) for _, corpus, batch in _batches(corpora))
    size = len(features)
    return Table(
        features, None, np.zeros(size, bool), np.arange(size + 1), targets, np.zeros(size, int)
    )


def fit_pairs(
    table: Table, folds: np.ndarray, schedule: Schedule, rng: np.random.Generator
) -> tuple[Network, np.ndarray]:
    """The judge, and each pair's outputs from the fold that did not see it."""
    is_known, n_outputs = (
        table.targets.weights > 0,
        table.targets.types.shape[1] - 1 + N_OTHER_OUTPUTS,
    )
    means, spreads = table.dense[is_known].mean(0), table.dense[is_known].std(0)
    # A feature that training never saw change must count for nothing.
    scales = np.where(spreads > 1e-4, 1 / np.maximum(spreads, 0.2), 0).astype(np.float32)
    table = table._replace(dense=(table.dense - means) * scales)
    networks, outputs = [], np.empty((len(folds), n_outputs), np.float32)
    for fold in range(FOLDS):
        start = new_network(len(means), _PAIR_WIDTH, n_outputs, rng)
        chosen = np.flatnonzero(is_known & (folds != fold))
        network = fit(start, table, chosen, schedule, rng)
        outputs[folds == fold] = network(table.dense[folds == fold])
        networks += [network] * bool(len(chosen))
    whole = side_by_side(networks)
    inputs = whole.inputs * scales[:, None]
    return whole._replace(inputs=inputs, biases=whole.biases - means @ inputs), outputs


def best_threshold(scores: np.ndarray, is_related: np.ndarray) -> float:
    """Where the scores are calibrated, F1 is highest at half its own value, which is steadier
    than the best cut itself."""
    right = is_related[np.argsort(-scores)].cumsum()
    return round(float((right / (np.arange(1, len(right) + 1) + right[-1])).max()), 2)


def pretrain(batches: Sequence[Examples], labels: Sequence[str]) -> Start:
    """A judge of meetings alone, from a corpus that is too large to learn in folds."""
    rng = np.random.default_rng(0)
    start = extended(None, labels, common_features(batches), batches[0].vectors.shape[1], rng)
    table = meeting_table([Corpus(batches)], start.keys)
    chosen = np.flatnonzero(table.targets.weights)
    return start._replace(network=fit(start.network, table, chosen, OF_MEETINGS, rng))


def train_judges(
    corpora: Sequence[Corpus],
    labels: Sequence[str],
    kind_pairs: Sequence[tuple[str, str]],
    *,
    is_linked: bool,
    start: Start | None = None,
    epochs: int | None = None,
) -> tuple[Judges, float]:
    """The judges and their threshold, which both suit the first corpus."""
    rng, batches = np.random.default_rng(0), [batch for *_, batch in _batches(corpora)]
    start = extended(start, labels, common_features(batches), batches[0].vectors.shape[1], rng)
    schedule = OF_MEETINGS._replace(epochs=epochs or OF_MEETINGS.epochs)
    of_meetings, features = fit_meetings(corpora, start, schedule, rng)
    table = pair_table(corpora, features)
    of_pairs, outputs = fit_pairs(table, folds_of(corpora), OF_PAIRS, rng)
    own = np.flatnonzero(table.targets.weights[: sum(len(b.docs) for b in corpora[0].batches)])
    odds, is_related = relatedness(outputs[own]), ~table.targets.types[own, 0]
    coefficients = calibration.fit(odds, is_related)
    judges = Judges(labels, kind_pairs, is_linked, start.keys, of_meetings, of_pairs, coefficients)
    return judges, best_threshold(calibration.probabilities(coefficients, odds), is_related)
