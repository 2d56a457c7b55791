"""A statement in the sentence's own words, as subject, relation and object."""

from typing import NamedTuple

from . import lexicon as lex
from .clauses import Clause, Part
from .conjuncts import Conjunct
from .negation import is_not_only, shares_auxiliaries
from .words import Words

Triple = tuple[str, str, str]

_LEFT_OUT = ("ARGM-DIS", "ARGM-MOD", "ARGM-NEG", "ARGM-LVB", "ARGM-ADJ", "ARGM-CXN")
_REMARKS = ("ARGM-ADV", "ARGM-PRD", "ARGM-CAU")


class Choice(NamedTuple):
    """The conjunct that stands for an argument in one statement."""

    part: Part
    conjunct: Conjunct


def triple(clause: Clause, agent: Choice | None, patient: Choice | None, cues: set[int]) -> Triple:
    """`cues` are the words that negate the statement. If none is in the triple, it gains "not"."""
    words = clause.words
    chosen = {choice.part: choice.conjunct for choice in (agent, patient) if choice}
    subject = _subject(clause, agent, patient)
    relation = _relation(clause)
    rest = [
        part
        for part in clause.parts
        if part != subject and part.role not in _LEFT_OUT and not part.role.startswith("R-")
        if part.words.start not in relation
        if not _is_beside_the_point(words, part)
    ]
    # Objects first, then what follows the verb, then what was put before it.
    rest.sort(
        key=lambda part: (not part.is_core, part.words.start < clause.at and not part.is_core)
    )
    first = _wording(words, subject, chosen, keeps_preposition=False) if subject else []
    pieces = [_wording(words, part, chosen, keeps_preposition=True) for part in rest]
    pieces = [piece for piece in pieces if piece]
    if pieces and len(pieces[0]) > 1 and _belongs_to_the_verb(clause, pieces[0][0]):
        relation.append(pieces[0].pop(0))
    last = [i for piece in pieces for i in piece]
    wording = words.text(relation)
    if cues and not cues & {*first, *relation, *last}:
        verb = relation.index(clause.own_words[0]) if clause.own_words[0] in relation else 0
        wording = f"{words.text(relation[:verb])} not {words.text(relation[verb:])}".lstrip()
    return words.text(first), wording, words.text(last)


def auxiliaries(clause: Clause) -> list[int]:
    """Those of the clause, after any that it shares with a verb before it."""
    words = clause.words
    own = [i for i in clause.lead if not (is_not_only(words, i) or is_not_only(words, i - 1))]
    if not (clause.previous and shares_auxiliaries(clause)):
        return own
    shared = [i for i in auxiliaries(clause.previous) if not lex.is_adverb(words[i])]
    if clause.conjunction == "but" or clause.leads_with(lex.NEGATORS):
        shared = [i for i in shared if words[i] not in lex.NEGATORS - {"cannot"}]
    if clause.leads_with(lex.AUXILIARIES):
        shared = [i for i in shared if words[i] in lex.MODALS | lex.NEGATORS]
    return shared + own


def _is_beside_the_point(words: Words, part: Part) -> bool:
    """A lone "when", or a remark that commas set off, unless it is a condition."""
    first = words[part.words.start]
    if len(part.words) == 1 and first in lex.RELATIVES:
        return not part.is_core
    is_set_off = "," in (words[part.words.start - 1], words[part.words.stop])
    return part.role in _REMARKS and is_set_off and first not in ("if", "unless")


def _subject(clause: Clause, agent: Choice | None, patient: Choice | None) -> Part | None:
    if not clause.is_verb or clause.is_compound:
        has_copula = clause.leads_with(lex.BE)
        return clause.subject if has_copula else agent.part if agent else None
    before = [
        choice.part for choice in (agent, patient) if choice and choice.part.words.stop <= clause.at
    ]
    if (
        agent
        and not clause.is_passive
        and (agent.part in before or not before or agent.part.role == "ARG0")
    ):
        return agent.part if clause.words[agent.part.words.start] != "by" else clause.subject
    return clause.subject or (patient.part if patient and clause.is_attributive else None)


def _relation(clause: Clause) -> list[int]:
    words, governor = clause.words, clause.governor
    if clause.is_compound:
        return [clause.at]
    relation = auxiliaries(clause) if clause.is_verb or clause.leads_with(lex.BE) else []
    if light_verb := clause.part("ARGM-LVB"):
        start = light_verb.words.start
        while words[start - 1] in lex.AUXILIARIES | lex.NEGATORS:
            start -= 1
        if start < clause.at:
            relation = [*range(start, clause.own_words[0])]
    relation += clause.own_words
    after = clause.at + 1
    if words[after] in lex.NOT and not is_not_only(words, after) and clause.word in lex.AUXILIARIES:
        relation.append(after)
    if governor and governor.own_words[-1] + 1 == clause.start and clause.opening == clause.start:
        relation = _relation(governor) + relation  # "failed to inhibit"
    return sorted(set(relation))


def _wording(
    words: Words, part: Part, chosen: dict[Part, Conjunct], *, keeps_preposition: bool
) -> list[int]:
    whole = words.trimmed(part.words)
    if part not in chosen:
        return [*whole]
    conjunct = chosen[part]
    has_preposition = whole.start < conjunct.words.start and words[whole.start] in lex.PREPOSITIONS
    before = [whole.start] if has_preposition and keeps_preposition else []
    if conjunct.cue is not None and conjunct.cue not in conjunct.words:
        before += range(
            conjunct.cue, conjunct.cue + 1 + (words[conjunct.cue] in ("rather", "instead"))
        )
    return [*before, *conjunct.words]


def _belongs_to_the_verb(clause: Clause, i: int) -> bool:
    return clause.words[i] in lex.PREPOSITIONS and i > clause.at
