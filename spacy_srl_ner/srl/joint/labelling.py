"""The joint model's answer as arrays, and the frames that it stands for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from spacy.attrs import IDX, LENGTH

from ...annotations.storage import PlacedFrame
from ...learning.calibration import probabilities
from ...learning.tokens import DocTokens
from ..gold import Predicates


class Labelling(NamedTuple):
    senses: list[str]  # one per predicate
    sense_evidence: np.ndarray  # the margins from which each score is calibrated
    spans: np.ndarray  # (arguments, 4) predicate number, start, end, head
    roles: list[str]  # one per argument
    argument_evidence: np.ndarray


def place_frames(
    tokens: DocTokens,
    predicates: Predicates,
    found: Labelling,
    calibration: Mapping[str, Sequence[float]],
) -> list[PlacedFrame]:
    """A score is the chance of being right, the predicate's included."""
    owners, starts, ends, heads = found.spans.T
    sense_scores = probabilities(calibration["sense"], found.sense_evidence)
    argument_scores = probabilities(calibration["argument"], found.argument_evidence)
    firsts, lengths = (values.view(np.int64) for values in tokens.read([IDX, LENGTH]))
    origins = firsts[predicates.tokens]
    places = (
        np.array([firsts[starts], (firsts + lengths)[ends - 1], firsts[heads]]) - origins[owners]
    )
    certainties = (argument_scores * predicates.scores[owners]).round(4)
    arguments = tuple(zip(found.roles, *places.tolist(), certainties.tolist(), strict=True))
    bounds = owners.searchsorted(np.arange(len(found.senses) + 1)).tolist()
    return list(
        zip(
            tokens.doc_of[predicates.tokens].tolist(),
            origins.tolist(),
            map(tokens.strings.__getitem__, tokens.orth[predicates.tokens].tolist()),
            found.senses,
            (sense_scores * predicates.scores).round(4).tolist(),
            predicates.scores.tolist(),
            [arguments[first:last] for first, last in zip(bounds, bounds[1:], strict=False)],
            strict=True,
        )
    )
