"""Exact k-best searches over spans: those that may nest, and those that may not overlap.

A chart keeps each cell's k best derivations in order. A derivation is known by cell * k + rank,
and its links are two smaller derivations and one chosen item, each -1 where there is none.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.jit import kernel, leaf


class Solutions(NamedTuple):
    scores: np.ndarray  # (problems, k), the best first, and -inf where there are fewer than k
    owners: np.ndarray  # problem * k + rank, in order, for each of the items
    items: np.ndarray


@kernel
def best_bracketings(
    offsets: np.ndarray, starts: np.ndarray, ends: np.ndarray, gains: np.ndarray, k: int
) -> Solutions:
    """For each sentence, the k sets of spans that do not cross and have the greatest total gain.

    `offsets` divides the spans among sentences. They are distinct, count from their sentence's
    start, and are in order of start. The items are span indices.
    """
    n_problems, longest, most = len(offsets) - 1, 0, 0
    for span in range(len(ends)):
        longest = max(longest, ends[span])
    for problem in range(n_problems):
        most = max(most, offsets[problem + 1] - offsets[problem])
    width = longest + 1
    scores = np.empty((width * width + most, k))
    links = np.empty((len(scores), k, 3), np.int64)
    found = Solutions(
        np.empty((n_problems, k)),
        np.empty(len(ends) * k, np.int64),
        np.empty(len(ends) * k, np.int64),
    )
    stack, is_end = np.empty(4 * width, np.int64), np.empty(width, np.bool_)
    count = 0
    for problem in range(n_problems):
        first, last, length = offsets[problem], offsets[problem + 1], 0
        is_end[:] = False
        for span in range(first, last):
            is_end[ends[span]], length = True, max(length, ends[span])
        is_end[length] = True
        inside = width * width - first  # plus a span: the cell of what lies strictly within it
        # any[i, j] = any[i + 1, j], or for a span (i, m <= j): gain + inside[span] + any[m, j]
        for j in range(length + 1):
            if not is_end[j]:
                continue
            _open(scores, links, j * width + j, -1)
            beyond = last
            for i in range(j - 1, -1, -1):
                cell, whole = i * width + j, -1
                _open(scores, links, cell, cell + width)
                while beyond > first and starts[beyond - 1] >= i:
                    beyond -= 1
                    if ends[beyond] < j:
                        rest = ends[beyond] * width + j
                        _join(scores, links, cell, inside + beyond, rest, beyond, gains[beyond])
                    elif ends[beyond] == j:
                        whole = beyond
                if whole >= 0:
                    _open(scores, links, inside + whole, cell)
                    _join(scores, links, cell, inside + whole, j * width + j, whole, gains[whole])
        count = _collect(scores, links, length, stack, found, problem, count)
    return Solutions(found.scores, found.owners[:count], found.items[:count])


@kernel
def best_labellings(
    offsets: np.ndarray, starts: np.ndarray, ends: np.ndarray, gains: np.ndarray, k: int
) -> Solutions:
    """For each predicate, the k best ways to label nodes of which no two overlap.

    This is the dynamic program of Toutanova et al. (2008), 4.2 and 5.1, with the tree read in
    preorder. gains: (nodes, labels), each label's log probability less that of NONE, so that a
    subtree without labels scores 0. The items are node * labels + label.
    """
    n_problems, n_labels, most = len(offsets) - 1, gains.shape[1], 0
    for problem in range(n_problems):
        most = max(most, offsets[problem + 1] - offsets[problem])
    scores = np.empty((most + 1, k))
    links = np.empty((most + 1, k, 3), np.int64)
    found = Solutions(
        np.empty((n_problems, k)),
        np.empty(len(ends) * k, np.int64),
        np.empty(len(ends) * k, np.int64),
    )
    stack = np.empty(most + 3, np.int64)
    count = 0
    for problem in range(n_problems):
        first, last = offsets[problem], offsets[problem + 1]
        _open(scores, links, 0, -1)  # cells count back from the end
        # best[node] = best[node + 1], or for a label: gain + best[the first node past its subtree]
        for node in range(last - 1, first - 1, -1):
            cell, past = last - node, node + 1
            while past < last and starts[past] < ends[node]:
                past += 1
            _open(scores, links, cell, cell - 1)
            for label in range(n_labels):
                item = node * n_labels + label
                _join(scores, links, cell, 0, last - past, item, gains[node, label])
        count = _collect(scores, links, last - first, stack, found, problem, count)
    return Solutions(found.scores, found.owners[:count], found.items[:count])


@leaf
def _open(scores: np.ndarray, links: np.ndarray, cell: int, source: int) -> None:
    """Start a cell with another's derivations or, for a source of -1, with the empty one."""
    for rank in range(scores.shape[1]):
        scores[cell, rank] = scores[source, rank] if source >= 0 else -np.inf if rank else 0.0
        for part in range(3):
            links[cell, rank, part] = links[source, rank, part] if source >= 0 else -1


@leaf
def _join(
    scores: np.ndarray, links: np.ndarray, cell: int, left: int, right: int, item: int, gain: float
) -> None:
    """Offer a cell the item together with each pair of derivations from two other cells."""
    k = scores.shape[1]
    for a in range(k):
        if not gain + scores[left, a] + scores[right, 0] > scores[cell, k - 1]:
            break
        for b in range(k):
            score, rank = gain + scores[left, a] + scores[right, b], k - 1
            if not score > scores[cell, rank]:
                break
            while rank > 0 and scores[cell, rank - 1] < score:
                scores[cell, rank] = scores[cell, rank - 1]
                for part in range(3):
                    links[cell, rank, part] = links[cell, rank - 1, part]
                rank -= 1
            scores[cell, rank] = score
            links[cell, rank, 0], links[cell, rank, 1] = left * k + a, right * k + b
            links[cell, rank, 2] = item


@leaf
def _collect(
    scores: np.ndarray,
    links: np.ndarray,
    cell: int,
    stack: np.ndarray,
    found: Solutions,
    problem: int,
    count: int,
) -> int:
    """Append the items of a cell's derivations, each in preorder. Returns the new count."""
    k = scores.shape[1]
    for rank in range(k):
        found.scores[problem, rank] = scores[cell, rank]
        stack[0], height = cell * k + rank, int(scores[cell, rank] > -np.inf)
        while height:
            height -= 1
            at, place = divmod(stack[height], k)
            if links[at, place, 2] >= 0:
                found.owners[count], found.items[count] = problem * k + rank, links[at, place, 2]
                stack[height], stack[height + 1] = links[at, place, 1], links[at, place, 0]
                count, height = count + 1, height + 2
    return count
