"""What a candidate's confidence is made of: both phases, and the rest of its Doc."""

import numpy as np

from ...learning.lexicon import find
from ..names.abbreviations import definition_of
from ..pieces import Pieces

NAMES = ("boundary", "labeler", "same_class", "same_span", "other_form")
# Until a model is calibrated: a weighted mean of the two phases' log odds, and no intercept.
DEFAULT_COEFFICIENTS = (0.7, 0.3, 0.0, 0.0, 0.0, 0.0)

_CERTAINTY = 1e-3


def gather_evidence(
    pieces: Pieces, starts: np.ndarray, ends: np.ndarray, first: np.ndarray, second: np.ndarray
) -> np.ndarray:
    """(spans, classes, NAMES), from each phase's (spans, classes) probabilities.

    `same_class` and `same_span` are how far other mentions of the same words favour the class, and
    being a term at all. `other_form` is how far its long or short form favours the class.
    """
    keys = pieces.keys(starts, ends)
    as_term = first.sum(axis=1, keepdims=True)
    shares = first / (as_term + 1e-9)

    _, run_of = np.unique(pieces.in_context(starts, keys), return_inverse=True)
    elsewhere = _sum_by(run_of, first, len(starts))[run_of] - first
    n_others = np.bincount(run_of)[run_of, None] - 1
    term_elsewhere = elsewhere.sum(axis=1, keepdims=True)
    same_class = (elsewhere - term_elsewhere * shares) / (term_elsewhere + 0.5)
    same_span = (term_elsewhere - n_others * as_term) / (n_others + 1)

    defined = pieces.definitions
    as_short = definition_of(pieces, defined, starts, keys)
    as_long = find(defined.long_ends, ends)
    long_forms, short_forms = (
        _sum_by(of, first, len(defined.long_ends)) for of in (as_long, as_short)
    )
    short_forms /= short_forms.sum(axis=1, keepdims=True) + 0.3
    partner = long_forms[as_short] + short_forms[as_long]
    other_form = partner - partner.sum(axis=1, keepdims=True) * shares

    parts = _log_odds(first), _log_odds(second), same_class, same_span, other_form
    return np.stack(np.broadcast_arrays(*parts), axis=2)


def _sum_by(groups: np.ndarray, rows: np.ndarray, n_groups: int) -> np.ndarray:
    """Each group's sum of rows, and then a row of zeros for group -1."""
    width, is_member = rows.shape[1], groups >= 0
    cells = groups[is_member, None] * width + np.arange(width)
    sums = np.bincount(cells.ravel(), rows[is_member].ravel(), (n_groups + 1) * width)
    return sums.reshape(-1, width).astype(np.float64, copy=False)


def _log_odds(probabilities: np.ndarray) -> np.ndarray:
    clipped = probabilities.clip(_CERTAINTY, 1 - _CERTAINTY)
    return np.log(clipped / (1 - clipped))
