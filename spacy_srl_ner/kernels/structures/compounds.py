"""How the pieces of a text hang together: compounds such as "IL-2", and each piece's neighbours."""

import numpy as np

from ..compiler.arrays import empty, flat
from ..compiler.jit import kernel, leaf
from .word_runs import extend_key

# What a piece is.
WORD, HYPHEN, PERIOD, SEPARATOR, SYMBOL = range(5)

COMPOUND_COLUMNS = ("compound", "construction", "place", "gap")
NEIGHBOURS = ("w", "l1", "l2", "l3", "r1", "r2", "r3")
DIGEST_SHIFT = 0x9E3779B1


@leaf
def _stands_alone(kinds: np.ndarray, follows_space: np.ndarray, i: int, stop: int) -> bool:
    # Corpora put spaces round punctuation and text does not, so those are never heeded.
    kind = flat(kinds)[i]
    if kind == PERIOD and i + 1 < stop:
        return flat(follows_space)[i + 1] != 0 or flat(kinds)[i + 1] != WORD
    return (kind == SEPARATOR) | (kind == PERIOD)


@kernel
def arrange(
    kinds: np.ndarray,
    keys: np.ndarray,
    shifts: np.ndarray,
    forms: np.ndarray,
    follows_space: np.ndarray,
    starts: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The COMPOUND_COLUMNS of each piece, and its NEIGHBOURS in its passage but for hyphens, or -1.

    `compound` is the run key of a piece's compound and `construction` a digest of its forms.
    `place` says whether the piece opens and closes it, and `gap` what lies before the piece.
    """
    n = len(kinds)
    columns, near = empty((4, n), np.uint32), empty((len(NEIGHBOURS), n), np.int32)
    for passage in range(len(starts) - 1):
        first, stop = starts[passage], starts[passage + 1]
        _join(kinds, keys, shifts, forms, follows_space, first, stop, columns)
        _find_neighbours(kinds, first, stop, 1, near, 1)
        _find_neighbours(kinds, stop - 1, first - 1, -1, near, 4)
    return columns, near


@leaf
def _join(
    kinds: np.ndarray,
    keys: np.ndarray,
    shifts: np.ndarray,
    forms: np.ndarray,
    follows_space: np.ndarray,
    first: int,
    stop: int,
    columns: np.ndarray,
) -> None:
    n, out, start, key, digest = len(kinds), flat(columns), first, 0, 0
    opens = opened = True
    for i in range(first, stop):
        closes = i + 1 == stop or flat(follows_space)[i + 1] != 0
        for other in range(i, i if closes else i + 2):
            closes |= _stands_alone(kinds, follows_space, other, stop)
        follows_hyphen = i > first and flat(kinds)[i - 1] == HYPHEN
        out[2 * n + i], out[3 * n + i] = (
            opens + 2 * closes,
            opens + follows_hyphen * (2 + 2 * opened),
        )
        key = extend_key(key, flat(shifts)[i], flat(keys)[i])
        digest = extend_key(digest, np.uint32(DIGEST_SHIFT), flat(forms)[i])
        if closes:
            for member in range(start, i + 1):
                out[member], out[n + member] = key, digest
            start, key, digest = i + 1, 0, 0
        opened, opens = opens, closes


@leaf
def _find_neighbours(
    kinds: np.ndarray, first: int, stop: int, step: int, near: np.ndarray, row: int
) -> None:
    n, out = len(kinds), flat(near)
    one = two = three = -1
    for i in range(first, stop, step):
        out[i] = i
        out[row * n + i], out[(row + 1) * n + i], out[(row + 2) * n + i] = one, two, three
        if flat(kinds)[i] != HYPHEN:
            one, two, three = i, one, two
