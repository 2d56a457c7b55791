"""Candidates that are only a paper's pointers: figures, tables, authors and identifiers."""

from itertools import accumulate

import numpy as np

from ...text.clean_tokens import MAY_REFER
from ...text.references import find_references
from ..pieces import Pieces, Terms

_BEFORE, _AFTER = 10, 8  # the tokens round a hint that its reference may take in


def outside_references(pieces: Pieces, terms: Terms) -> Terms:
    hints = (pieces.cues & MAY_REFER).nonzero()[0]
    if not len(hints) or not len(terms.starts):
        return terms
    firsts, lasts = pieces.token_of[terms.starts], pieces.token_of[terms.ends - 1]
    docs = pieces.doc_offsets.searchsorted(hints, "right")
    starts = np.maximum(hints - _BEFORE, pieces.doc_offsets[docs - 1])
    ends = np.minimum(hints + _AFTER + 1, pieces.doc_offsets[docs])
    ordered = np.sort(lasts)
    has_term = ordered.searchsorted(starts) < ordered.searchsorted(ends)
    refers = np.zeros(len(pieces.orth), dtype=bool)
    for start, end in zip(starts[has_term].tolist(), ends[has_term].tolist(), strict=True):
        texts = pieces.spaced_texts(start, end)
        edges = np.array([0, *accumulate(map(len, texts))])
        for first, last in find_references("".join(texts)):
            refers[start:end] |= (edges[:-1] < last) & (edges[1:] > first)
    return terms.take(~(refers[firsts] | refers[lasts]))
