"""Frames for "cisplatin-induced apoptosis", where the labeler has none or lacks an argument."""

from collections.abc import Iterator, Sequence

from spacy.tokens import Span

from ..annotations.frames import Argument, Frame
from . import lexicon as lex
from .words import Words

# Participles whose first half is their agent. That of "Leeds-based" or "hand-made" is not.
_SENSES = {
    **{
        f"{lemma.removesuffix('e')}ed": f"{lemma}.01"
        for lemma in lex.listed(
            "induce mediate activate stimulate regulate trigger evoke elicit provoke cause inhibit "
            "suppress enhance promote encode secrete produce generate phosphorylate infect "
            "catalyze own back fund finance sponsor support operate dominate approve appoint "
            "inspire"
        )
    },
    "catalysed": "catalyze.01",
    "controlled": "control.01",
    "driven": "drive.02",
    "led": "lead.02",
    "run": "run.01",
}
_NOT_AGENTS = lex.listed("co re un non pre post up down over under self well ill long much de auto")
_SCORE = 0.5


def with_compounds(
    words: Words, frames: Sequence[Frame], entities: Sequence[Span]
) -> Iterator[Frame]:
    """The frames, and those of the compounds, in text order."""
    by_position = {words.position(frame.predicate.i): frame for frame in frames}
    verbs = {i for i, frame in by_position.items() if frame.get("ARG0") or frame.is_auxiliary}
    verbs = {i for i in verbs if _has_subject(by_position[i])}
    names = [words.positions(entity) for entity in entities]
    for i, word in enumerate(words.lower):
        if word in _SENSES and words.is_hyphen(i - 1):
            known = by_position.get(i)
            is_complete = known and known.get("ARG0") and known.get("ARG1")
            if not is_complete and (frame := _compound(words, i, verbs, names, known)):
                by_position[i] = frame
    return (by_position[i] for i in sorted(by_position))


def _has_subject(frame: Frame) -> bool:
    """Tells a verb, which ends the noun phrase, from a noun that is a predicate too."""
    agent = frame.get("ARG0")
    return agent is None or agent.span.end <= frame.predicate.i


def _noun_phrase(words: Words, start: int, verbs: set[int]) -> range:
    noun = words.noun_phrase_from(start, verbs)
    for i in noun[1:]:
        if lex.is_past(words[i]) or lex.is_adverb(words[i]) or words[i] in lex.AUXILIARIES:
            return range(start, i)
    return noun


def _compound(
    words: Words, at: int, verbs: set[int], names: Sequence[range], known: Frame | None
) -> Frame | None:
    if words.lower[at - 2] in _NOT_AGENTS or lex.is_adverb(words.lower[at - 2]):
        return None
    start = at - 2
    while words.is_hyphen(start - 1) or words[start - 1] == "/":
        start -= 2
    if words.lower[start] == "non":
        return None
    start = min([start, *(name.start for name in names if name.stop == at - 1)])  # "NF-kappa B"
    agent = range(max(start, 0), at - 1)
    noun = _noun_phrase(words, at + 1, verbs)
    if not noun or words[noun[0]] in lex.DETERMINERS or words.is_hyphen(at + 1):
        return None
    head = noun[-1]
    if words[noun.stop] == "of" and (complement := _noun_phrase(words, noun.stop + 1, verbs)):
        noun = range(noun.start, complement.stop)
    arguments = (
        Argument("ARG0", words.span(agent), words.tokens[agent[-1]], _SCORE),
        Argument("ARG1", words.span(noun), words.tokens[head], _SCORE),
    )
    score = known.score if known else _SCORE
    return Frame(words.tokens[at], _SENSES[words.lower[at]], score, arguments)
