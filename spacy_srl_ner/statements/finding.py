"""From the frames and entities of a text to its statements, a sentence at a time."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from spacy.tokens import Doc, Span

from ..annotations.frames import Frame, frames_of
from ..annotations.sentences import sentences_over
from ..annotations.span_groups import all_entities
from ..annotations.storage import was_searched
from . import lexicon as lex
from .clauses import Clause, Part, read_clauses
from .compounds import with_compounds
from .conjuncts import Conjunct, Phrases
from .context import context_of
from .negation import cues, negative_recipient, reaches
from .participants import agent_and_patient, complete
from .statement import Statement
from .topics import Topic, term, topics
from .triples import Choice, auxiliaries, triple
from .words import Words

MOST_PER_FRAME = 25
# What a score is multiplied by for a noun, for half a triple, and for the "failed" of "failed to
# pay", which the statement of "pay" includes.
_NOT_A_VERB, _INCOMPLETE, _RESTATED = 0.1, 0.1, 0.3


class Side(NamedTuple):
    """One reading of an agent or a patient."""

    choice: Choice
    topic: Topic

    @property
    def cue(self) -> int | None:
        return self.choice.conjunct.cue if self.topic.cue is None else self.topic.cue


def find_statements(text: Doc | Span, preferred: Collection[str] = ()) -> list[Statement]:
    """Those whose predicate is in the text. Where entities overlap, `preferred` labels win."""
    doc, whole = text.doc, text[:]
    sentences = sentences_over(whole)
    if not sentences:
        return []
    around = doc if isinstance(text, Doc) else doc[sentences[0].start : sentences[-1].end]
    frames: list[Frame] = frames_of(around)
    if not frames and not was_searched(doc):
        return []
    entities = all_entities(around)
    predicates, starts = [f.predicate.i for f in frames], [entity.start for entity in entities]
    found: list[Statement] = []
    for sentence in sentences:
        own = frames[
            bisect_left(predicates, sentence.start) : bisect_left(predicates, sentence.end)
        ]
        spans = [sentence, *(argument.span for frame in own for argument in frame.arguments)]
        start, end = min(span.start for span in spans), max(span.end for span in spans)
        named = entities[bisect_left(starts, start) : bisect_left(starts, end)]
        wanted = range(max(whole.start, sentence.start), min(whole.end, sentence.end))
        for statement in _of_sentence(sentence, Words(doc[start:end]), own, named, preferred):
            if statement.frame.predicate.i in wanted:
                found.append(statement)
    return found


def _of_sentence(
    sentence: Span,
    words: Words,
    frames: Sequence[Frame],
    entities: Sequence[Span],
    preferred: Collection[str],
) -> Iterator[Statement]:
    clauses = read_clauses(with_compounds(words, frames, entities), words)
    phrases = Phrases(words, clauses, entities)
    for clause in clauses:
        complete(clause)
        cues(clause)  # in text order, so that a long list of verbs needs no deep recursion
    for clause in clauses:
        parts = agent_and_patient(clause)
        if any(parts) and not _is_said_by_another(clause):
            sides = [_sides(clause, part, phrases, preferred) for part in parts]
            for agent, patient in _pairs(clause, phrases, *sides):
                yield _statement(sentence, clause, phrases, agent, patient)


def _is_said_by_another(clause: Clause) -> bool:
    """Of a copula and its adjective, one speaks: "is" in "it is safe", and the adjective where it
    has two sides, as in "it is toxic to cells"."""
    for other in clause.neighbours:
        if not clause.is_verb and other.at == clause.copula:
            return not all(agent_and_patient(clause))
        if not other.is_verb and clause.at == other.copula and all(agent_and_patient(other)):
            return True
    return False


def _sides(
    clause: Clause, part: Part | None, phrases: Phrases, preferred: Collection[str]
) -> list[Side | None]:
    phrase = phrases.bare(part.words) if part else None
    if not part or not phrase:
        return [None]
    is_before = part.words.stop <= clause.at
    members = phrases.conjuncts(phrase, part.head, is_subject=is_before and not clause.is_relative)
    if not phrases.is_clause(phrase) and not clause.is_attributive:
        members += phrases.excluded_after(phrase)
    return [
        Side(Choice(part, member), topic)
        for member in members
        for topic in topics(phrases, member.words, preferred)
    ]


def _pairs(
    clause: Clause, phrases: Phrases, agents: list[Side | None], patients: list[Side | None]
) -> Iterator[tuple[Side | None, Side | None]]:
    words = clause.words
    is_respective = any(words[i] == "respectively" for i in range(clause.start, clause.stop + 2))
    if is_respective and len(agents) == len(patients):
        yield from zip(agents, patients, strict=True)
        return
    while len(agents) * len(patients) > MOST_PER_FRAME:
        longer = max(agents, patients, key=len)
        longer[:] = [_whole(phrases, [side for side in longer if side])]
    yield from (pair for pair in product(agents, patients) if any(pair))


def _whole(phrases: Phrases, sides: Sequence[Side]) -> Side:
    """A list that is too long to split, as one phrase."""
    part = sides[0].choice.part
    cue = sides[0].cue if all(side.cue is not None for side in sides) else None
    return Side(Choice(part, Conjunct(phrases.bare(part.words), cue)), Topic(None))


def _negating(clause: Clause, sides: Sequence[Side]) -> set[int]:
    """The cues of a statement if it is negated, and otherwise none."""
    words, found = clause.words, set(cues(clause))
    if any(side.choice.conjunct.is_contrast for side in sides):
        found = set()  # "did not sell coal but iron"
    chosen = [side.choice.part for side in sides]
    for part in clause.parts:
        if part not in chosen and not found and (cue := negative_recipient(clause, part)):
            found.add(cue)
    for side in sides:
        phrase, cue = side.choice.conjunct.words, side.cue
        if cue is None or not reaches(clause, phrase):
            continue
        is_determiner = cue in phrase or words[cue] in ("neither", "nor")
        if (
            not is_determiner
            and words[cue - 1] == "but"
            and len(found) % 2
            and phrase.stop <= clause.at
        ):
            found = set()  # "Aspirin, but not ibuprofen, failed to inhibit it."
        elif phrase.stop <= clause.at or len(found) % 2 == 0:
            found.add(cue)  # after a negated verb, "nothing" and "nor" only agree with it
    return found if len(found) % 2 else set()


def _modal(clause: Clause) -> Span | None:
    words = clause.words
    for i in reversed(auxiliaries(clause)) if clause.is_verb or clause.leads_with(lex.BE) else ():
        if words[i] in lex.MODALS:
            return words.span(range(i, i + 1))
    if part := clause.part("ARGM-MOD"):
        return words.span(part.words)
    governor = clause.governor
    is_joined = governor and governor.at < clause.at and clause.is_infinitive
    is_complement = clause.holder and clause.holder[1].is_core
    return _modal(governor) if governor and is_joined and is_complement else None


def _statement(
    sentence: Span, clause: Clause, phrases: Phrases, agent: Side | None, patient: Side | None
) -> Statement:
    sides = [side for side in (agent, patient) if side]
    negating, context = _negating(clause, sides), context_of(clause)
    wording = triple(clause, agent and agent.choice, patient and patient.choice, negating)
    score = _score(clause, sides) * (1 if all(wording) else _INCOMPLETE)
    agent_span, agent_entity, agent_term = _described(phrases, agent)
    patient_span, patient_entity, patient_term = _described(phrases, patient)
    return Statement(
        clause.frame,
        sentence,
        score,
        *(agent_span, patient_span),
        *(agent_entity, patient_entity),
        *(agent_term, patient_term),
        negated=bool(negating),
        modal=_modal(clause),
        context=context.kind,
        governor=context.governor.frame if context.governor else None,
        _triple=wording,
    )


def _score(clause: Clause, sides: Sequence[Side]) -> float:
    scores = [clause.frame.score, *(side.choice.part.score for side in sides)]
    score = prod(scores) ** (1 / len(scores))
    if clause.is_attributive or not (clause.is_verb or clause.copula is not None):
        return score * _NOT_A_VERB
    is_restated = any(c.governor is clause and c.start == clause.at + 1 for c in clause.neighbours)
    return score * _RESTATED if is_restated else score


def _described(phrases: Phrases, side: Side | None) -> tuple[Span | None, Span | None, str | None]:
    if side is None:
        return None, None, None
    phrase, entity = side.choice.conjunct.words, side.topic.entity
    return phrases.words.span(phrase), entity, term(phrases, phrase, entity)
