"""Gradient descent for a `Network`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from thinc.api import Adam

from ..learning.tokens import offsets_of, sizes_of
from .candidates import ranges
from .network import Network, Targets, bag_loss, in_pair_order


class Table(NamedTuple):
    """Items in bags."""

    dense: np.ndarray
    sparse: csr_array | None
    is_swapped: np.ndarray
    bags: np.ndarray
    targets: Targets
    corpora: np.ndarray  # by bag. Each but the first gets output biases of its own, for training.


class Schedule(NamedTuple):
    epochs: int
    rate: float
    dropout: float
    decay: float
    batch: int = 128  # bags
    sparse_rate: float = 0.02  # AdaGrad's
    sparse_dropout: float = 0.3
    least_steps: int = 300


def new_network(n_inputs: int, width: int, n_outputs: int, rng: np.random.Generator) -> Network:
    return Network(
        np.zeros((0, width), np.float32),
        rng.normal(0, 0.5 * n_inputs**-0.5, (n_inputs, width)).astype(np.float32),
        np.full(width, 0.1, np.float32),
        rng.normal(0, 0.5 * width**-0.5, (width, n_outputs)).astype(np.float32),
        np.array([-3, *[0] * (n_outputs - 1)], np.float32),
    )


def gradients(
    network: Network, batch: Table, shifts: np.ndarray | float = 0.0, mask: np.ndarray | float = 1.0
) -> tuple[float, Network, np.ndarray]:
    """The loss, its gradient, and that of the `shifts` of each item's outputs."""
    hidden = batch.dense @ network.inputs + network.biases
    if batch.sparse is not None:
        hidden += batch.sparse @ network.embeddings
    gate = (hidden > 0) * mask
    hidden *= gate
    outputs = hidden @ network.outputs + network.output_biases + shifts
    loss, d_outputs = bag_loss(in_pair_order(outputs, batch.is_swapped), batch.bags, batch.targets)
    d_hidden = in_pair_order(d_outputs, batch.is_swapped) @ network.outputs.T
    d_hidden *= gate
    d_embeddings = network.embeddings if batch.sparse is None else batch.sparse.T @ d_hidden
    found = batch.dense.T @ d_hidden, d_hidden.sum(0), hidden.T @ d_outputs, d_outputs.sum(0)
    return loss, Network(d_embeddings, *found), d_outputs


def fit(
    start: Network, table: Table, chosen: np.ndarray, schedule: Schedule, rng: np.random.Generator
) -> Network:
    """Go on from `start`, with the `chosen` bags."""
    network = Network(*(array.copy() for array in start))
    shifts = np.zeros((table.corpora.max() + 1, len(network.output_biases)), np.float32)
    squares = np.full(len(network.embeddings), 1e-3, np.float32)
    optimizer, n_batches = (
        Adam(use_averages=False, L2=0.0, grad_clip=0.0),
        -(-len(chosen) // schedule.batch),
    )
    n_steps = max(schedule.epochs * n_batches, schedule.least_steps) if len(chosen) else 0
    for step in range(n_steps):
        if step % n_batches == 0:
            order = rng.permutation(chosen)
        batch, rows = _take(
            table, order[step % n_batches :: n_batches], schedule.sparse_dropout, rng
        )
        keep = np.float32(1 - schedule.dropout)
        mask = (rng.random((len(batch.dense), len(network.biases)), np.float32) < keep) / keep
        corpora = batch.corpora.repeat(sizes_of(batch.bags))
        own = network._replace(embeddings=network.embeddings[rows])
        _, found, d_outputs = gradients(own, batch, shifts[corpora], mask)
        d_shifts = (np.arange(len(shifts))[:, None] == corpora).astype(np.float32) @ d_outputs
        d_shifts[0] = 0
        optimizer.learn_rate = schedule.rate * (1 - step / n_steps)
        for number, (array, gradient) in enumerate(
            zip((*network[1:], shifts), (*found[1:], d_shifts), strict=True)
        ):
            if array is network.inputs or array is network.outputs:
                gradient += schedule.decay * schedule.batch * array
            array[:] = optimizer((number, ""), array, gradient)[0]
        if len(rows):
            squares[rows] += np.einsum("ij,ij->i", found.embeddings, found.embeddings) / len(
                network.biases
            )
            steps = schedule.sparse_rate / np.sqrt(squares[rows, None])
            network.embeddings[rows] = own.embeddings - steps * found.embeddings
    return network


def _take(
    table: Table, bags: np.ndarray, dropout: float, rng: np.random.Generator
) -> tuple[Table, np.ndarray]:
    """Some bags, and the rows of the embeddings that their own columns stand for."""
    items = ranges(table.bags[bags], table.bags[bags + 1])[1]
    sparse, rows = None, np.zeros(0, np.int64)
    if table.sparse is not None:
        own, keep = table.sparse[items], np.float32(1 - dropout)
        is_used = np.zeros(own.shape[1], bool)
        is_used[own.indices] = True
        rows, columns = np.flatnonzero(is_used), np.empty(own.shape[1], np.int32)
        columns[rows] = np.arange(len(rows))
        values = (rng.random(own.nnz, np.float32) < keep) / keep
        sparse = csr_array((values, columns[own.indices], own.indptr), (len(items), len(rows)))
    batch = Table(
        table.dense[items].astype(np.float32, copy=False),
        sparse,
        table.is_swapped[items],
        offsets_of(table.bags[bags + 1] - table.bags[bags]),
        Targets(*(array[bags] for array in table.targets)),
        table.corpora[bags],
    )
    return batch, rows


def averaged(networks: Sequence[Network]) -> Network:
    """Of networks that went on from one start, and so can be averaged weight by weight."""
    return Network(*(np.mean(arrays, axis=0) for arrays in zip(*networks, strict=True)))


def side_by_side(networks: Sequence[Network]) -> Network:
    """One wide network, whose outputs are the mean of theirs."""
    embeddings, inputs, biases, outputs, output_biases = zip(*networks, strict=True)
    joined = [np.concatenate(arrays, axis=-1) for arrays in (embeddings, inputs, biases)]
    shared = np.concatenate(outputs) / np.float32(len(networks))
    return Network._make([*joined, shared, np.mean(output_biases, axis=0)])
