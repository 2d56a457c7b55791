"""The frames of some Docs as arrays over a batch's tokens."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from spacy.tokens import Doc

from ..annotations.storage import FrameData, read_frames
from ..learning.tokens import DocTokens


class Predicates(NamedTuple):
    tokens: np.ndarray  # in order
    scores: np.ndarray  # the probability that each is a predicate


def locate_frames(tokens: DocTokens, docs: Sequence[Doc]) -> tuple[Predicates, list[FrameData]]:
    """The frames of Docs that have the batch's tokens. White space and debris are never predicates,
    and a word with several predicates keeps the last."""
    found = [(i, frame) for i, doc in enumerate(docs) for frame in read_frames(doc)]
    places = np.array([(i, frame.predicate) for i, frame in found], dtype=np.int64).reshape(-1, 2)
    words = tokens.locate(*places.T)
    kept = (words < tokens.locate_ends(places[:, 0], places[:, 1] + 1)).nonzero()[0]
    kept = kept[np.diff(words[kept], append=-1) != 0]
    frames = [found[i][1] for i in kept.tolist()]
    scores = np.array([frame.predicate_score for frame in frames], dtype=np.float64)
    return Predicates(words[kept], scores), frames


def locate_arguments(
    tokens: DocTokens, predicates: np.ndarray, frames: Sequence[FrameData]
) -> tuple[np.ndarray, list[str]]:
    """(arguments, 4) predicate number, start, end and head; and the roles.

    The rest of a V that is longer than its predicate counts as a C-V.
    """
    rows, roles = [], []
    for number, frame in enumerate(frames):
        for role, start, end, head, _ in frame.arguments:
            if role == "V":
                role, start, head = "C-V", frame.predicate + 1, end - 1
            if start < end and not start <= frame.predicate < end:
                rows.append((number, start, end, head))
                roles.append(role)
    spans = np.array(rows, dtype=np.int64).reshape(-1, 4)
    own = predicates[spans[:, 0]]
    docs = tokens.doc_of[own]
    starts, ends = tokens.locate(docs, spans[:, 1]), tokens.locate_ends(docs, spans[:, 2])
    # The predicate's word may have taken in an edge of the argument, as in "self-taught".
    starts += starts == own
    ends -= ends == own + 1
    heads = np.clip(tokens.locate(docs, spans[:, 3]), starts, ends - 1)
    kept = (starts < ends).nonzero()[0]
    located = np.column_stack([spans[:, 0], starts, ends, heads])
    return located[kept], [roles[i] for i in kept.tolist()]
