"""A statement inside a quotation is its speaker's, however many sentences lie between them."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from msgspec.structs import replace
from spacy.tokens import Doc

from ..annotations.referents import speaker_of
from .found import NOBODY, Found, Participant
from .sentence import Clause, Sentence
from .sides import speaker_at
from .stances import REPORTED

_DEEPEST = 20  # closed quotations between a word and the start of the one that it lies in


class Voice(NamedTuple):
    """Some characters between quotation marks."""

    start: int
    end: int
    speaker: int  # the character at which the head of the speaker's phrase starts, or -1
    cue: int  # and the verb of saying


# `quotations/` finds them, with this package's rules, and takes the Doc's sentences if it can.
voices_of: Callable[[Doc, Sequence[Sentence]], Sequence[Voice]] | None = None


def _voice_at(voices: Sequence[Voice], place: int) -> Voice | None:
    stop = bisect_right(voices, (place + 1,))
    return next(
        (v for v in reversed(voices[max(stop - _DEEPEST, 0) : stop]) if place < v.end), None
    )


def with_speaker(doc: Doc, voices: Sequence[Voice], found: list[Found]) -> list[Found]:
    """An "I" outside quotations is the Doc's own speaker."""
    if not (found and (name := speaker_of(doc))):
        return found

    def named(side: Participant) -> Participant:
        is_own = side.term == "I" and _voice_at(voices, side.start) is None
        return replace(side, name=name) if is_own else side

    return [
        replace(
            each, agent=named(each.agent), patient=named(each.patient), source=named(each.source)
        )
        for each in found
    ]


def with_sources(
    voices: Sequence[Voice], found: list[Found], sentence_at: Callable[[int], Sentence]
) -> list[Found]:
    if not voices:
        return found

    def word_at(place: int) -> tuple[Sentence, int]:
        sentence = sentence_at(place)
        return sentence, bisect_right(sentence.tree.ends, place - sentence.tree.origin)

    @cache
    def credit(voice: Voice) -> tuple[Participant, Clause | None]:
        source = speaker_at(*word_at(voice.speaker)) if voice.speaker >= 0 else NOBODY
        sentence, cue = word_at(voice.cue) if voice.cue >= 0 else (None, -1)
        return source, sentence.clauses.get(cue) if sentence else None

    def in_voice(each: Found) -> Found:
        if (voice := _voice_at(voices, each.predicate.start)) is None:
            return each
        source, cue = credit(voice)
        if each.source.text is not None and (
            source is NOBODY or voice.start <= each.source.start < voice.end
        ):
            source = each.source
        if each.context is not None:
            return replace(each, source=source, is_fact=False)
        return replace(
            each,
            source=source,
            is_fact=False,
            context=REPORTED,
            governor=(cue.origin, cue.record) if cue else None,
            governing_sense=cue.sense if cue else None,
        )

    return list(map(in_voice, found))
