"""Marginals of a first-order chain (Lafferty et al. 2001), scaled as in Rabiner (1989).

Everything is a potential, not its logarithm, and 0 forbids. Every sequence starts after label 0.
"""

from typing import NamedTuple

import numpy as np

from .jit import kernel, leaf


class Lattice(NamedTuple):
    emissions: np.ndarray  # (positions, labels)
    transitions: np.ndarray  # (kinds, labels, labels), from row to column
    kinds: np.ndarray  # (positions,): which transitions lead into each position
    closing: np.ndarray  # (labels,): the potential of ending a sequence on each label
    starts: np.ndarray  # each sequence's first position, and then the number of positions


@kernel
def forward_backward(lattice: Lattice) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """`alpha`, `beta`, `entering`, and the summed log partition of the sequences.

    alpha[t] * beta[t] is the marginal of each label, and that of a step from a at t - 1 to b at t
    is alpha[t - 1, a] * transitions[a, b] * entering[t, b].
    """
    emissions, transitions, kinds, closing, starts = lattice
    n_labels = emissions.shape[1]
    alpha = np.zeros(emissions.shape, np.float64)
    beta = np.zeros(emissions.shape, np.float64)
    entering = np.empty(emissions.shape, np.float64)
    log_partition = 0.0
    for sequence in range(len(starts) - 1):
        first, last = starts[sequence], starts[sequence + 1] - 1
        # alpha[t, b] = emissions[t, b] * sum over a of (alpha[t - 1, a] * transitions[a, b])
        for t in range(first, last + 1):
            step, row = transitions[kinds[t]], alpha[t]
            for a in range(n_labels if t > first else 1):
                so_far = alpha[t - 1, a] if t > first else 1.0
                for b in range(n_labels):
                    row[b] += so_far * step[a, b]
            total = 0.0
            for b in range(n_labels):
                entering[t, b] = emissions[t, b] * (closing[b] if t == last else 1.0)
                total += row[b] * entering[t, b]
            log_partition += np.log(total)
            for b in range(n_labels):
                entering[t, b] /= total
                row[b] *= entering[t, b]
        # beta[t - 1, a] = sum over b of (transitions[a, b] * emissions[t, b] * beta[t, b])
        for t in range(last, first - 1, -1):
            row = beta[t]
            if t == last:
                for a in range(n_labels):
                    row[a] = 1.0
            else:
                step = transitions[kinds[t + 1]]
                for b in range(n_labels):
                    ahead = entering[t + 1, b]
                    for a in range(n_labels):
                        row[a] += step[a, b] * ahead
            for a in range(n_labels):
                entering[t, a] *= row[a]
    return alpha, beta, entering, log_partition


@kernel
def expected_steps(lattice: Lattice, alpha: np.ndarray, entering: np.ndarray) -> np.ndarray:
    """The expected count of each transition, in the shape of `lattice.transitions`."""
    counts = np.zeros(lattice.transitions.shape, np.float64)
    n_labels = alpha.shape[1]
    for sequence in range(len(lattice.starts) - 1):
        first = lattice.starts[sequence]
        for t in range(first, lattice.starts[sequence + 1]):
            step, count = lattice.transitions[lattice.kinds[t]], counts[lattice.kinds[t]]
            for a in range(n_labels if t > first else 1):
                so_far = alpha[t - 1, a] if t > first else 1.0
                for b in range(n_labels):
                    count[a, b] += so_far * step[a, b] * entering[t, b]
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
) -> list[tuple[int, int, int, float]]:
    """The start, end, class and exact marginal of every span at least this probable.

    `roles` is (classes, 4): a class's label for a span's only, first, inner and last position.
    """
    found = []
    for sequence in range(len(lattice.starts) - 1):
        stop = lattice.starts[sequence + 1]
        for start in range(lattice.starts[sequence], stop):
            for kind in range(len(roles)):
                only, state, inner, last = roles[kind]
                # The forward mass of the span so far, if it ends here and if it goes on.
                label, ending, going = only, alpha[start, only], alpha[start, state]
                for end in range(start + 1, stop + 1):
                    probability = ending * beta[end - 1, label]
                    onward = going * beta[end - 1, state]
                    if probability < least and onward < least:
                        break
                    if end == stop:
                        if probability >= least:
                            found.append((start, end, kind, probability))
                        break
                    step = lattice.transitions[lattice.kinds[end]]
                    probability -= ending * step[label, inner] * entering[end, inner]
                    if probability >= least:
                        found.append((start, end, kind, probability))
                    ending = going * step[state, last] * _emission(entering, beta, end, last)
                    going *= step[state, inner] * _emission(entering, beta, end, inner)
                    label, state = last, inner
    return found


@leaf
def _emission(entering: np.ndarray, beta: np.ndarray, t: int, label: int) -> float:
    return entering[t, label] / beta[t, label] if beta[t, label] > 0 else 0.0
