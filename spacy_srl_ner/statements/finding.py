"""The statements of one sentence."""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter

from . import participants, science, verbless
from .context import stance_of
from .en import WORDS
from .found import ACTION, ATTRIBUTE, EVENT, NO_PHRASE, NOBODY, NOMINAL, Found, Participant, Phrase
from .negation import NO_CUES, is_odd
from .phrases import bare, without_aside
from .score import chance
from .sentence import Clause, Part, Sentence
from .sides import cues_of, pairs_of, phrase_at, sides_of, sign_of, speaker_at
from .stances import ASSERTED, FORBIDDEN, OPTIONAL, PERMITTED, REQUIRED, Stance
from .tree import Tree
from .triples import Wording, spelt

Scorer = Callable[[Sequence[float], bool], float]

_LINKING = WORDS["linking"]
_NO_PREDICATES = frozenset({"case", "mark", "fixed", "aux", "aux:pass", "flat"})
_POSITION = attrgetter("at")


def statements_of(
    sentence: Sentence, whole: Phrase, score: Scorer = chance, is_cited: bool = False
) -> Iterator[Found]:
    """In the order of their predicates."""
    tree = sentence.tree
    if "HYPH" in tree.tags:
        verbless.add_compounds(sentence)
    if "acl:relcl" in tree.deps:
        _mend_relatives(tree)
    clauses = [clause for clause in sentence.clauses.values() if _says_something(sentence, clause)]
    for clause in clauses:
        participants.complete(sentence, clause)
        if tree.pos[clause.at] == "NOUN" and "between" in tree.lemmas:
            science.split_between(sentence, clause)
    if len(sentence.entities) > 1:
        clauses += science.joining_clauses(sentence)
    if "appos" in tree.deps or "nmod:desc" in tree.deps:
        clauses += verbless.descriptions(sentence)
    clauses.sort(key=_POSITION)
    for clause in clauses:
        agent, patient = participants.sides(sentence, clause)
        if (agent or patient) and not _is_said_by_another(sentence, clause, agent, patient):
            yield from _of_clause(sentence, clause, agent, patient, whole, score, is_cited)


def _mend_relatives(tree: Tree) -> None:
    """In "it is a lie that it closed the park", "that" stands for nothing."""
    for word, dep in enumerate(tree.deps):
        if dep == "obl:unmarked" and tree.lemmas[word] == "that":
            clause = tree.heads[word]
            noun = tree.heads[clause]
            if tree.child(noun, "expl") is not None or tree.lemmas[noun] in WORDS["denying"]:
                tree.deps[word], tree.deps[clause] = "mark", "acl"


def _says_something(sentence: Sentence, clause: Clause) -> bool:
    """Not a light verb, "got to", "let us", a preposition like "according", or part of a name."""
    tree, at = sentence.tree, clause.at
    if "ARGM-PRR" in clause.roles or not (clause.parts or tree.pos[at] == "VERB"):
        return False
    if tree.deps[at] in _NO_PREDICATES:
        return tree.lemmas[at] == "include"
    if tree.pos[at] == "PROPN" or (at in sentence.entities and tree.pos[at] != "VERB"):
        return False
    if at in sentence.entities and _is_inside_a_name(sentence, clause):
        return False
    if tree.lemmas[at] in ("have", "get") and tree.lemma(at + 1) == "to":
        return False
    is_let_us = tree.lemmas[at] == "let" and tree.lemma(at + 1) in ("we", "'s", "I")
    return not (is_let_us and sentence.subject(at) is None)


def _is_inside_a_name(sentence: Sentence, clause: Clause) -> bool:
    """As in "thyroid stimulating hormone"."""
    words = sentence.entities[clause.at][0]
    return len(words) > 2 and all(part.head in words for part in clause.parts)


def _is_said_by_another(
    sentence: Sentence, clause: Clause, agent: Part | None, patient: Part | None
) -> bool:
    """Of a copula and its complement, one speaks: "is" in "it is safe", and the adjective where it
    has two sides, as in "it is toxic to cells"."""
    tree = sentence.tree
    if clause.is_inferred or tree.pos[clause.at] == "VERB":
        return False
    if tree.deps[clause.at] == "cop":
        other = sentence.clauses.get(clause.top)
        is_adjective = other and tree.pos[other.at] == "ADJ"
        return bool(other and is_adjective and all(participants.sides(sentence, other)))
    copula = tree.child(clause.at, "cop")
    return copula in sentence.clauses and not (agent and patient)


def _kind(sentence: Sentence, clause: Clause, has_both: bool) -> str:
    tree, at = sentence.tree, clause.at
    if clause.is_inferred:
        is_verb = not clause.relation or tree.pos[at] == "VERB"
        return ATTRIBUTE if clause.sense == verbless.BE else ACTION if is_verb else NOMINAL
    pos, is_light = tree.pos[at], "ARGM-LVB" in clause.roles
    if pos == "NOUN" and not is_light:
        return NOMINAL
    if tree.deps[at] == "amod" and not has_both or pos == "ADJ" and not tree.touches_next(at - 1):
        return ATTRIBUTE
    if has_both and tree.lemmas[at] in _LINKING and sentence.form(at).object is None:
        return ATTRIBUTE if tree.child(at, "ccomp") is None else ACTION
    if tree.deps[at] in ("cop", "case"):  # the second is "including"
        return ATTRIBUTE
    return (ACTION if has_both else EVENT) if pos in ("VERB", "AUX", "ADJ") or is_light else NOMINAL


def _of_clause(
    sentence: Sentence,
    clause: Clause,
    agent: Part | None,
    patient: Part | None,
    whole: Phrase,
    score: Scorer,
    is_cited: bool,
) -> Iterator[Found]:
    tree = sentence.tree
    agents, patients = sides_of(sentence, clause, agent), sides_of(sentence, clause, patient)
    pairs = pairs_of(sentence, clause, agents, patients)
    kind = _kind(sentence, clause, bool(agent and patient))
    stance = stance_of(sentence, clause.top)
    stance = stance.presupposed() if clause.is_presupposed else stance
    wording = None if clause.relation else Wording(sentence, clause, agent, patient)
    own = clause.own_words
    start, end = tree.starts[own[0]] + tree.origin, tree.ends[own[-1]] + tree.origin
    predicate = Phrase(spelt(tree, own), start, end)
    recipient, time, place = _circumstances(sentence, clause)
    source, modal, governor = _of_stance(sentence, stance)
    is_fragment = wording is not None and _is_a_fragment(
        tree, clause, wording, kind, agent and patient
    )
    chance = score(_evidence(tree, clause, agent, patient, kind, len(pairs) > 1), is_fragment)
    for first, second in pairs:
        is_plain = not (
            stance.cues or first and first.cue is not None or second and second.cue is not None
        )
        cues = NO_CUES if is_plain else cues_of(sentence, clause, stance, first, second)
        negated, context = not is_plain and is_odd(cues), stance.context
        denial = cues if negated else NO_CUES
        if context in (FORBIDDEN, OPTIONAL):
            negated = context == FORBIDDEN
        elif negated and context in (REQUIRED, PERMITTED):
            context = FORBIDDEN
        if wording:
            members = first.member if first else None, second.member if second else None
            triple = wording.triple(*members, denial)
        else:
            subject, thing = (
                tree.wording(side.member.words) if side else "" for side in (first, second)
            )
            triple = subject, "not " * negated + str(clause.relation), thing
        sign = (
            None if negated or not sentence.entities else sign_of(sentence, clause, first, second)
        )
        yield Found(
            frame=(clause.origin, clause.record),
            predicate=predicate,
            sense=clause.sense,
            sentence=whole,
            kind=kind,
            agent=first.participant if first else NOBODY,
            patient=second.participant if second else NOBODY,
            recipient=recipient,
            time=time,
            place=place,
            source=source,
            negated=negated,
            is_fact=not negated and stance.is_asserted,
            modal=modal,
            context=context,
            governor=(governor.origin, governor.record) if governor else None,
            governing_sense=governor.sense if governor else None,
            score=chance,
            triple=triple,
            sign=sign,
            is_cited=is_cited,
        )


def _is_a_fragment(
    tree: Tree, clause: Clause, wording: Wording, kind: str, has_both: object
) -> bool:
    """Whether it says nothing by itself, as "its sale", "when it ended" and "it is able to"."""
    if wording.subject is None or not (wording.rest or tree.deps[clause.top] == "ROOT"):
        return True
    is_leading_on = tree.child(clause.top, "xcomp") == clause.top + 2 and kind != ACTION
    return is_leading_on or not (has_both or kind == EVENT)


def _circumstances(sentence: Sentence, clause: Clause) -> list[Phrase]:
    """The recipient, the time and the place. The last two keep their prepositions."""
    tree, found = sentence.tree, [NO_PHRASE] * 3
    if clause.is_inferred:
        return found
    if (part := participants.recipient(sentence, clause)) and (words := bare(tree, part.words)):
        found[0] = phrase_at(tree, without_aside(sentence, words, part.head))
    if len(clause.parts) > 1:
        if (part := participants.time(tree, clause)) and (words := tree.trimmed(part.words)):
            found[1] = phrase_at(tree, words)
        if (part := participants.place(tree, clause)) and (words := tree.trimmed(part.words)):
            found[2] = phrase_at(tree, words)
    return found


def _of_stance(sentence: Sentence, stance: Stance) -> tuple[Participant, Phrase, Clause | None]:
    """The source, the modal and the governing clause."""
    if stance is ASSERTED:
        return NOBODY, NO_PHRASE, None
    tree, source, governor = sentence.tree, NOBODY, None
    if stance.source is not None:
        source = speaker_at(sentence, stance.source)
    if stance.governor is not None:
        governor = sentence.clauses.get(stance.governor)
        if governor is None and (copula := tree.child(stance.governor, "cop")) is not None:
            governor = sentence.clauses.get(copula)
    return source, phrase_at(tree, stance.modal) if stance.modal else NO_PHRASE, governor


def _evidence(
    tree: Tree, clause: Clause, agent: Part | None, patient: Part | None, kind: str, is_listed: bool
) -> tuple[float, ...]:
    """As `score.EVIDENCE` names it."""
    one, other = agent or patient, patient or agent
    assert one and other
    low, high = (one.score, other.score) if one.score < other.score else (other.score, one.score)
    near = clause.top, tree.heads[clause.top]
    is_away = not (
        (tree.heads[one.head] in near or one.head in near)
        and (tree.heads[other.head] in near or other.head in near)
    )
    return (
        1.0,
        clause.score,
        low,
        high,
        low == 0,
        one is other,
        is_listed,
        is_away,
        kind == NOMINAL,
        kind == ATTRIBUTE,
        clause.is_inferred and kind == ATTRIBUTE,
    )
