"""Brute force over small dependency trees. A root is its own head."""

from functools import cache
from itertools import product


def ancestors(heads, token):
    found = [token]
    while heads[found[-1]] not in found:
        found.append(heads[found[-1]])
    return found


def is_projective_tree(heads):
    roots = [token for token, head in enumerate(heads) if token == head]
    return (
        len(roots) == 1
        and all(roots[0] in ancestors(heads, token) for token in range(len(heads)))
        and all(
            head in ancestors(heads, between)
            for token, head in enumerate(heads)
            for between in range(min(head, token), max(head, token))
        )
    )


@cache
def projective_trees(n):
    return [heads for heads in product(range(n), repeat=n) if is_projective_tree(heads)]


def random_tree(rng, n):
    order = rng.permutation(n)
    heads = [int(order[0])] * n
    for i in range(1, n):
        heads[order[i]] = int(order[rng.integers(i)])
    return heads
