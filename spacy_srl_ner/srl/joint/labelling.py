"""The joint model's answer as arrays, and the frames that it stands for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from spacy.attrs import IDX, LENGTH

from ...annotations.storage import PlacedFrame, new_placed_frame
from ...learning.calibration import probabilities
from ...text.words import Words
from ..gold import Predicates

_FIRST_CAPS = (3.0, 3.0)  # on the evidence, in weights whose calibration names none


class Labelling(NamedTuple):
    senses: list[str]  # one per predicate
    sense_evidence: np.ndarray  # the margins from which each score is calibrated
    spans: np.ndarray  # (arguments, 4) predicate number, start, end, head
    roles: list[str]  # one per argument
    argument_evidence: np.ndarray


def place_frames(
    tokens: Words,
    predicates: Predicates,
    found: Labelling,
    calibration: Mapping[str, Sequence[float]],
) -> list[PlacedFrame]:
    """A score is the chance of being right, the predicate's included."""
    owners, starts, ends, heads = found.spans.T
    sense_cap, argument_cap = calibration.get("caps", _FIRST_CAPS)
    sense_scores = probabilities(calibration["sense"], np.minimum(found.sense_evidence, sense_cap))
    argument_scores = probabilities(
        calibration["argument"], np.minimum(found.argument_evidence, argument_cap)
    )
    firsts, lengths = (values.view(np.int64) for values in tokens.read_all([IDX, LENGTH]))
    stems, lasts = tokens.source[predicates.tokens], tokens.last[ends - 1]
    origins = firsts[stems]
    edges = [
        firsts[tokens.first[starts]],
        firsts[lasts] + lengths[lasts],
        firsts[tokens.source[heads]],
    ]
    places = np.array(edges) - origins[owners]
    certainties = (argument_scores * predicates.scores[owners]).round(4)
    arguments = tuple(zip(found.roles, *places.tolist(), certainties.tolist(), strict=True))
    bounds = owners.searchsorted(np.arange(len(found.senses) + 1)).tolist()
    by_frame = [arguments[first:last] for first, last in zip(bounds, bounds[1:], strict=False)]
    for i in (tokens.first != tokens.last)[predicates.tokens].nonzero()[0].tolist():
        by_frame[i] += _other_parts(tokens, predicates.tokens[i], firsts, lengths)
    fields = zip(
        tokens.doc_of[predicates.tokens].tolist(),
        origins.tolist(),
        map(tokens.strings.__getitem__, tokens.all_orth[stems].tolist()),
        found.senses,
        (sense_scores * predicates.scores).round(4).tolist(),
        predicates.scores.tolist(),
        by_frame,
        strict=True,
    )
    return list(map(new_placed_frame, fields))


def _other_parts(
    tokens: Words, word: int, firsts: np.ndarray, lengths: np.ndarray
) -> tuple[tuple[str, int, int, int, float], ...]:
    """The V and C-V that make the other tokens of a predicate's word its particles."""
    stem, own = tokens.source[word], np.array(tokens.parts_of(word))
    parts = []
    for run in np.split(own, (np.diff(own) > 1).nonzero()[0] + 1):
        start = int(firsts[run[0]] - firsts[stem])
        end = int(firsts[run[-1]] + lengths[run[-1]] - firsts[stem])
        if stem not in run:
            parts.append(("C-V", start, end, start, 1.0))
        elif len(run) > 1:
            parts.append(("V", start, end, 0, 1.0))
    return tuple(parts)
