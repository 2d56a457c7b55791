"""The agents and patients of a clause's statements: each member of one list with the other's."""

from collections.abc import Sequence
from itertools import permutations, product

from msgspec.structs import replace

from ..annotations.span_groups import NAME_CLASSES
from . import participants
from .found import Participant, Phrase
from .negation import NO_CUES, Cues, is_odd
from .phrases import Member, bare, excluded_after, members, without_aside
from .sentence import Clause, Part, Sentence
from .signs import sign_of_predicate
from .stances import Stance
from .topics import Topic, of_gerund, term, topics
from .tree import Tree
from .value import Value

MOST_PER_FRAME = 25
_MOST_MUTUAL = 5

_RECIPROCALS = (["each", "other"], ["one", "another"])
_MODIFIERS = ("acl", "acl:relcl", "amod")


class Side(Value, frozen=True):
    """One reading of an agent or a patient."""

    part: Part
    member: Member
    cue: int | None
    participant: Participant
    sign: int = 1  # -1 where the phrase is less of its entity


def sides_of(sentence: Sentence, clause: Clause, part: Part | None) -> Sequence[Side | None]:
    tree = sentence.tree
    if not part or not (words := bare(tree, part.words)):
        return [None]
    head = part.head if part.head in words else tree.top(words, words[-1])
    if participants.is_clause(tree, part):
        whole = _whole(tree, part, words, None)
        if not sentence.entities:
            return [whole]
        return [
            replace(whole, participant=_participant(sentence, whole.member, topic), sign=topic.sign)
            for topic in of_gerund(sentence, words, head)
        ] or [whole]
    listed = members(sentence, words, head)
    if "not" in tree.lemmas[words.stop : words.stop + 3] and head > clause.at:
        listed += excluded_after(sentence, words)
    sides = []
    for member in listed:
        about = words if len(listed) == 1 else member.words  # with any aside
        may_be_named = sentence.entities and not sentence.entities.keys().isdisjoint(about)
        for topic in (may_be_named and topics(sentence, about, member.head)) or (None,):
            cue = member.cue if topic is None or topic.cue is None else topic.cue
            participant = _participant(sentence, member, topic)
            sides.append(Side(part, member, cue, participant, topic.sign if topic else 1))
    return sides


def _whole(tree: Tree, part: Part, words: range, cue: int | None) -> Side:
    """A clause, or a list that is too long to split. It has no term."""
    return Side(part, Member(words, part.head, cue), cue, Participant(*_placed(tree, words)))


def _participant(sentence: Sentence, member: Member, topic: Topic | None) -> Participant:
    tree = sentence.tree
    if topic:
        entity, counted = topic.entity, tree.wording(topic.words)
        is_name, head = entity.label in NAME_CLASSES, tree.top(topic.words, topic.words[-1])
    else:
        entity, (counted, head) = None, term(tree, member.words, member.head)
        is_name = tree.pos[head] == "PROPN"
    is_own = is_name or head == member.head
    name = (
        is_own and sentence.name_at(tree.origin + tree.starts[head]) or is_name and counted or None
    )
    return Participant(*_placed(tree, member.words), counted, name, entity)


def speaker_at(sentence: Sentence, head: int) -> Participant:
    tree = sentence.tree
    head = tree.antecedent(head)
    words = without_aside(sentence, tree.noun_phrase(head, len(tree.heads)), head)
    found = topics(sentence, words, head) if sentence.entities else ()
    return _participant(sentence, Member(words, head), found[0] if len(found) == 1 else None)


def phrase_at(tree: Tree, words: range) -> Phrase:
    return Phrase(*_placed(tree, words))


def _placed(tree: Tree, words: range) -> tuple[str, int, int]:
    start, end = tree.starts[words.start], tree.ends[words.stop - 1]
    return tree.text[start:end], start + tree.origin, end + tree.origin


def pairs_of(
    sentence: Sentence,
    clause: Clause,
    agents: Sequence[Side | None],
    patients: Sequence[Side | None],
) -> list[tuple[Side | None, Side | None]]:
    tree, last = sentence.tree, patients[-1]
    if last and agents[0] and _is_reciprocal(tree, last.member) and len(agents) <= _MOST_MUTUAL:
        places = list(permutations(range(len(agents)), 2)) or [(0, 0)]
        return [(agents[i], agents[k]) for i, k in places]
    if len(agents) == 1 == len(patients):
        return [(agents[0], last)] if agents[0] or last else []
    if len(agents) == len(patients) and "respectively" in tree.lemmas[clause.at :]:
        return list(zip(agents, patients, strict=True))
    lists = [agents, patients]
    while len(lists[0]) * len(lists[1]) > MOST_PER_FRAME:
        longer = int(len(lists[1]) > len(lists[0]))
        sides = [side for side in lists[longer] if side]
        cue = sides[0].cue if all(side.cue is not None for side in sides) else None
        lists[longer] = [_whole(tree, sides[0].part, bare(tree, sides[0].part.words), cue)]
    return list(product(lists[0], lists[1]))


def _is_reciprocal(tree: Tree, member: Member) -> bool:
    words = member.words
    return len(words) == 2 and tree.lemmas[words.start : words.stop] in _RECIPROCALS


def sign_of(
    sentence: Sentence, clause: Clause, agent: Side | None, patient: Side | None
) -> int | None:
    """There is no more or less of a person or a place."""
    if not (agent and patient and agent.participant.entity and patient.participant.entity):
        return None
    labels = agent.participant.entity.label, patient.participant.entity.label
    if labels[0] in NAME_CLASSES or labels[1] in NAME_CLASSES:
        return None
    sign = sign_of_predicate(sentence, clause, labels[1])
    return sign and sign * agent.sign * patient.sign


def cues_of(sentence: Sentence, clause: Clause, stance: Stance, *sides: Side | None) -> Cues:
    """Those of the clause, and of the members that this statement has."""
    tree, cues = sentence.tree, stance.cues
    for side in sides:
        if side and side.member.is_contrast and is_odd(cues):
            cues = NO_CUES  # "did not sell coal but iron"
        if not side or (cue := side.cue) is None:
            continue
        first = tree.first_conjunct(clause.top)
        is_before = side.member.head < clause.at
        is_modified = tree.deps[first] in _MODIFIERS and tree.heads[first] in side.part.words
        if is_modified and (tree.deps[side.member.head] != "obj" or not is_before):
            continue  # "No firm that sold coal survived" negates only the survival
        if is_before and is_odd(cues) and tree.lemma(cue - 1) == "but":
            cues = NO_CUES  # "Aspirin, but not ibuprofen, failed to inhibit it."
        elif is_before or not is_odd(cues):
            cues |= {cue}  # after a negated verb, "nothing" and "nor" only agree with it
    return cues
