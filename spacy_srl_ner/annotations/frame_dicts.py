"""Frames as JSON data, with character offsets into the Doc's text."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from spacy.tokens import Doc

from .offsets import Offsets, text_of
from .roles import is_auxiliary
from .storage import NO_GLOSSES, VERB_ROLES, has_glosses, read_frames, read_glosses

Data = dict[str, Any]

# Rounding is slow, and scores that have four digits already are few.
_round = lru_cache(maxsize=10_001, typed=True)(round)


def word_dict(text: str, start: int, end: int) -> Data:
    return {"text": text, "start": start, "end": end}


def argument_dict(
    role: str,
    text: str,
    start: int,
    end: int,
    head: Data,
    score: float,
    gloss: tuple[str | None, Sequence[str]] | None,
) -> Data:
    data = {"role": role, "text": text, "start": start, "end": end, "head": head, "score": score}
    if gloss and (gloss[0] is not None or gloss[1]):
        data.update(description=gloss[0], verbnet_roles=list(gloss[1]))
    return data


def frame_dict(
    words: list[Data],
    sense: str | None,
    score: float,
    arguments: list[Data],
    description: str | None,
) -> Data:
    """`words` are the predicate and then its particles."""
    data = {
        "predicate": words[0],
        "particles": words[1:],
        "sense": sense,
        "score": score,
        "is_auxiliary": is_auxiliary(sense, bool(arguments)),
        "arguments": arguments,
    }
    if description is not None:
        data["description"] = description
    return data


def frame_dicts(doc: Doc, digits: int | None = None) -> list[Data]:
    """What `to_dict` gives for each frame, without the Frames, Spans and Tokens, which take most
    of the time. `digits` rounds the scores."""
    offsets = Offsets(doc, in_bulk=True)
    if not (frames := read_frames(doc, offsets)):
        return []
    whole, start_of, end_of = text_of(doc), offsets.start, offsets.end
    is_described, found = has_glosses(doc), []

    def word(i: int) -> Data:
        start, end = start_of(i), end_of(i)
        return word_dict(whole[start:end], start, end)

    # Each is let go once it is read, since many live objects wake the garbage collector.
    frames.reverse()
    while frames:
        predicate, sense, stored, score, _ = frames.pop()
        description, roles = read_glosses(doc[predicate], sense) if is_described else NO_GLOSSES
        arguments, verb = [], set[int]()
        for role, first, stop, head, certainty in stored:
            if role in VERB_ROLES:
                verb.update(range(first, stop))
                continue
            start, end = start_of(first), end_of(stop - 1)
            certainty = _round(certainty, digits) if digits else certainty
            own, gloss = word(head), roles.get(role)
            arguments.append(
                argument_dict(role, whole[start:end], start, end, own, certainty, gloss)
            )
        words = [word(predicate)]
        if verb:
            words += map(word, sorted(verb - {predicate}))
        score = _round(score, digits) if digits else score
        found.append(frame_dict(words, sense, score, arguments, description))
    return found
