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
    """The frames of Docs that have the batch's tokens. White space is never a predicate."""
    found = [
        (i, frame)
        for i, doc in enumerate(docs)
        for frame in read_frames(doc)
        if not doc[frame.predicate].is_space
    ]
    places = np.array([(i, frame.predicate) for i, frame in found], dtype=np.int64).reshape(-1, 2)
    frames = [frame for _, frame in found]
    scores = np.array([frame.predicate_score for frame in frames], dtype=np.float64)
    return Predicates(tokens.locate(*places.T), scores), frames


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
    spans[:, 1:] = tokens.locate(tokens.doc_of[predicates[spans[:, :1]]], spans[:, 1:])
    return spans, roles
