"""The joint model's answer as arrays, and the frames that it stands for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..annotations.storage import ArgumentData, FrameData
from ..learning.calibration import probabilities
from ..learning.tokens import DocTokens
from .gold import Predicates


class Labelling(NamedTuple):
    senses: list[str]  # one per predicate
    sense_evidence: np.ndarray  # the margins from which each score is calibrated
    spans: np.ndarray  # (arguments, 4) predicate number, start, end, head
    roles: list[str]  # one per argument
    argument_evidence: np.ndarray


def to_frames(
    tokens: DocTokens,
    predicates: Predicates,
    found: Labelling,
    calibration: Mapping[str, Sequence[float]],
) -> list[list[FrameData]]:
    """The frames by Doc. A score is the chance of being right, the predicate's included."""
    owners, starts, ends, heads = found.spans.T
    sense_scores = probabilities(calibration["sense"], found.sense_evidence)
    argument_scores = probabilities(calibration["argument"], found.argument_evidence)
    index = tokens.index_in_doc
    arguments = list(
        map(
            ArgumentData,
            found.roles,
            index[starts].tolist(),
            (index[ends - 1] + 1).tolist(),
            index[heads].tolist(),
            (argument_scores * predicates.scores[owners]).round(4).tolist(),
        )
    )
    bounds = np.searchsorted(owners, np.arange(len(found.senses) + 1)).tolist()
    frames = map(
        FrameData,
        index[predicates.tokens].tolist(),
        found.senses,
        [arguments[first:last] for first, last in zip(bounds, bounds[1:], strict=False)],
        (sense_scores * predicates.scores).round(4).tolist(),
        predicates.scores.tolist(),
    )
    by_doc: list[list[FrameData]] = [[] for _ in tokens.docs]
    for doc, frame in zip(tokens.doc_of[predicates.tokens].tolist(), frames, strict=True):
        by_doc[doc].append(frame)
    return by_doc
