"""The head word of a span."""

from collections import Counter
from collections.abc import Sequence


def span_head(heads: Sequence[int], start: int, end: int, preferred: int = -1) -> int:
    """The token of [start, end) that attaches outside it. A root is its own head, or has -1.

    Where several do, it is `preferred` if that is one of them, and else the one that governs most
    of the span, the rightmost on a tie.
    """
    governed: Counter[int] = Counter()
    for token in range(start, end):
        # Bounded, since a corpus may hold a cycle.
        for _ in range(end - start):
            if heads[token] == token or not start <= heads[token] < end:
                break
            token = heads[token]
        governed[token] += 1
    if preferred in governed:
        return preferred
    return max(governed, key=lambda token: (governed[token], token))
