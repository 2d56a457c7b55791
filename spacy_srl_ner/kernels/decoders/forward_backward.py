"""Marginals of a first-order chain (Lafferty et al. 2001), scaled as in Rabiner (1989).

Everything is a potential, not its logarithm, and 0 forbids. Every sequence starts after label 0.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ..compiler.arrays import empty, flat, full
from ..compiler.jit import kernel, leaf
from ..compiler.lanes import (
    WIDTH,
    doubles,
    load,
    load_first,
    maximum,
    multiply_add,
    power_of_two,
    prefetch,
    store,
    store_first,
    total,
)
from ..compiler.vectors import run_maximum

_FLOOR = -60.0  # keeps some path possible where the Doc's tokens forbid the favourite
_AHEAD = 8  # positions whose emissions are on their way from memory
_LOG2_E = 1.4426950408889634


class Lattice(NamedTuple):
    emissions: np.ndarray  # (positions, labels)
    transitions: np.ndarray  # (kinds, labels, labels), from row to column
    kinds: np.ndarray  # (positions,): which transitions lead into each position
    closing: np.ndarray  # (labels,): the potential of ending a sequence on each label
    starts: np.ndarray  # each sequence's first position, and then the number of positions


@kernel
def potentials(scores: np.ndarray) -> np.ndarray:
    """exp(scores) of float32 rows, each scaled so that its largest is 1."""
    found, n = empty(scores.shape, np.float64), scores.shape[1]
    for row in range(len(scores)):
        top = run_maximum(scores, row * n, n)
        for k in range(0, n, WIDTH):
            shifted = maximum(load_first(scores, row * n + k, n - k, top) - top, _FLOOR)
            store_first(found, row * n + k, n - k, power_of_two(shifted * _LOG2_E))
    return found


@leaf
def _carry(masses: np.ndarray, t: int, steps: np.ndarray, kind: int, label: int) -> Any:
    """masses[t] @ steps[kind], for the lanes from `label` on."""
    n, carried = masses.shape[1], doubles(0)
    for a in range(n):
        step = load_first(steps, (kind * n + a) * n + label, n - label, 0)
        carried = multiply_add(step, flat(masses)[t * n + a], carried)
    return carried


@kernel
def forward_backward(lattice: Lattice) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """`alpha`, `beta`, `entering`, and the summed log partition of the sequences.

    alpha[t] * beta[t] is the marginal of each label, and that of a step from a at t - 1 to b at t
    is alpha[t - 1, a] * transitions[a, b] * entering[t, b].
    """
    emissions, transitions, kinds, closing, starts = lattice
    n = emissions.shape[1]
    alpha, beta = empty(emissions.shape, np.float64), empty(emissions.shape, np.float64)
    entering, backward = empty(emissions.shape, np.float64), empty(transitions.shape, np.float64)
    for kind in range(len(transitions)):
        for a in range(n):
            for b in range(n):
                backward[kind, b, a] = transitions[kind, a, b]
    log_partition = 0.0
    for sequence in range(len(starts) - 1):
        first, last = starts[sequence], starts[sequence + 1] - 1
        # alpha[t, b] = emissions[t, b] * sum over a of (alpha[t - 1, a] * transitions[a, b])
        for t in range(first, last + 1):
            sums = doubles(0)
            for b in range(0, n, WIDTH):
                if t > first:
                    arriving = _carry(alpha, t - 1, transitions, kinds[t], b)
                else:
                    arriving = load_first(transitions, kinds[t] * n * n + b, n - b, 0)
                for line in range((t + _AHEAD) * n + b, (t + _AHEAD) * n + b + WIDTH, WIDTH // 2):
                    prefetch(emissions, line)
                own = load_first(emissions, t * n + b, n - b, 0)
                if t == last:
                    own *= load_first(closing, b, n - b, 0)
                store_first(entering, t * n + b, n - b, own)
                store_first(alpha, t * n + b, n - b, arriving * own)
                sums += arriving * own
            log_partition += math.log(total(sums))
            share = 1 / total(sums)
            for at in range(t * n, (t + 1) * n, WIDTH):
                rest = (t + 1) * n - at
                store_first(entering, at, rest, load_first(entering, at, rest, 0) * share)
                store_first(alpha, at, rest, load_first(alpha, at, rest, 0) * share)
        # beta[t - 1, a] = sum over b of (transitions[a, b] * emissions[t, b] * beta[t, b])
        for t in range(last, first - 1, -1):
            for a in range(0, n, WIDTH):
                ahead = (
                    _carry(entering, t + 1, backward, kinds[t + 1], a) if t < last else doubles(1)
                )
                store_first(beta, t * n + a, n - a, ahead)
                own = load_first(entering, t * n + a, n - a, 0)
                store_first(entering, t * n + a, n - a, own * ahead)
    return alpha, beta, entering, log_partition


@kernel
def expected_steps(lattice: Lattice, alpha: np.ndarray, entering: np.ndarray) -> np.ndarray:
    """The expected count of each transition, in the shape of `lattice.transitions`."""
    n = alpha.shape[1]
    sums = full((len(lattice.transitions), n, n + WIDTH - 1 & -WIDTH), 0, np.float64)
    for sequence in range(len(lattice.starts) - 1):
        first = lattice.starts[sequence]
        for t in range(first, lattice.starts[sequence + 1]):
            for b in range(0, n, WIDTH):
                own = load_first(entering, t * n + b, n - b, 0)
                for a in range(n if t > first else 1):
                    at = (lattice.kinds[t] * n + a) * sums.shape[2] + b
                    so_far = flat(alpha)[(t - 1) * n + a] if t > first else 1.0
                    store(sums, at, multiply_add(own, so_far, load(sums, at)))
    counts = empty(lattice.transitions.shape, np.float64)
    for kind in range(len(counts)):
        for a in range(n):
            for b in range(n):
                counts[kind, a, b] = sums[kind, a, b] * lattice.transitions[kind, a, b]
    return counts


@kernel
def best_path(lattice: Lattice) -> np.ndarray:
    """Viterbi, where the transitions may differ from one position to the next."""
    emissions, transitions, kinds, closing, starts = lattice
    n_labels = emissions.shape[1]
    best = np.zeros(emissions.shape, np.float64)
    path = np.zeros(len(emissions), np.int64)
    for sequence in range(len(starts) - 1):
        first, last = starts[sequence], starts[sequence + 1] - 1
        for t in range(first, last + 1):
            step, row = transitions[kinds[t]], best[t]
            for a in range(n_labels if t > first else 1):
                so_far = best[t - 1, a] if t > first else 1.0
                for b in range(n_labels):
                    row[b] = max(row[b], so_far * step[a, b])
            total = 0.0
            for b in range(n_labels):
                row[b] *= emissions[t, b]
                total += row[b]
            for b in range(n_labels):
                row[b] /= total
        for t in range(last, first - 1, -1):
            top = -1.0
            for a in range(n_labels):
                onward = closing[a] if t == last else transitions[kinds[t + 1], a, path[t + 1]]
                if best[t, a] * onward > top:
                    path[t], top = a, best[t, a] * onward
    return path


@kernel
def likely_spans(
    lattice: Lattice,
    alpha: np.ndarray,
    beta: np.ndarray,
    entering: np.ndarray,
    roles: np.ndarray,
    least: float,
) -> np.ndarray:
    """Rows of the start, end, class and exact marginal of every span at least this probable.

    `roles` is (classes, 4): a class's label for a span's only, first, inner and last position.
    """
    spans = empty((len(alpha), 4), np.float64)
    while True:
        count = _list_spans(lattice, alpha, beta, entering, roles, least, spans)
        if count <= len(spans):
            return spans[:count]
        spans = empty((count, 4), np.float64)


@leaf
def _list_spans(
    lattice: Lattice,
    alpha: np.ndarray,
    beta: np.ndarray,
    entering: np.ndarray,
    roles: np.ndarray,
    least: float,
    spans: np.ndarray,
) -> int:
    """Returns the number of spans, even if there is no room for them all."""
    n, count, forward, backward = alpha.shape[1], 0, flat(alpha), flat(beta)
    for sequence in range(len(lattice.starts) - 1):
        stop = lattice.starts[sequence + 1]
        for start in range(lattice.starts[sequence], stop):
            is_outside = forward[start * n] * backward[start * n] > 1 - least
            for kind in range(0 if is_outside else len(roles)):
                label, state = flat(roles)[4 * kind], flat(roles)[4 * kind + 1]
                inner, last = flat(roles)[4 * kind + 2], flat(roles)[4 * kind + 3]
                # The forward mass of the span so far, if it ends here and if it goes on.
                ending, going = forward[start * n + label], forward[start * n + state]
                for end in range(start + 1, stop + 1):
                    probability = ending * backward[(end - 1) * n + label]
                    if probability < least and going * backward[(end - 1) * n + state] < least:
                        break
                    if end < stop:
                        step = lattice.transitions[lattice.kinds[end]]
                        probability -= ending * step[label, inner] * entering[end, inner]
                        ending = going * step[state, last] * _emission(entering, beta, end, last)
                        going *= step[state, inner] * _emission(entering, beta, end, inner)
                        label, state = last, inner
                    if probability >= least and count < len(spans):
                        spans[count, 0], spans[count, 1] = start, end
                        spans[count, 2], spans[count, 3] = kind, probability
                    count += probability >= least
    return count


@leaf
def _emission(entering: np.ndarray, beta: np.ndarray, t: int, label: int) -> float:
    return entering[t, label] / beta[t, label] if beta[t, label] > 0 else 0.0
