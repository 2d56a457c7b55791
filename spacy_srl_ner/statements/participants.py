"""Which arguments of a clause are its agent and its patient."""

import json
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from . import lexicon as lex
from .clauses import Clause, Part, conjoined

TABLE_FILE = "rolesets.json"
_GUESSED = 0.5  # the score of an argument that a rule supplies
_RELATIVE_PRONOUNS = lex.listed("who whom which that")
# In "lost its ability to bind", the one who loses is the one who binds.
_HAVING = lex.listed("have lose lack retain gain acquire make announce")
_OWN_NOUNS = lex.inflected("ability capacity power right plan intention attempt effort decision")
# The subject of these is not that of their complement.
_IMPERSONAL = lex.listed("say recommend suggest advise allow permit require involve include mean")


class RoleTable(NamedTuple):
    """The senses whose roles are not read in the usual way."""

    pairs: frozenset[str]  # ARG1 stands to ARG2 as subject to object: be, result in, bind to
    doers: frozenset[str]  # there is no ARG0, and ARG1 acts: sit, wait
    measures: frozenset[str]  # ARG2 is an extent, a manner or a time, and so no participant


@cache
def role_table() -> RoleTable:
    data = json.loads(files(__package__).joinpath(TABLE_FILE).read_text(encoding="utf-8"))
    return RoleTable(*(lex.listed(" ".join(data[name])) for name in RoleTable._fields))


def complete(clause: Clause) -> None:
    """Add the arguments that English grammar implies and that the labeler left out."""
    _resolve_relatives(clause)
    if clause.previous and not clause.subject:
        _share_subject(clause)
    elif clause.is_verb and not clause.is_attributive and not clause.subject:
        _supply_subject(clause)
    elif not clause.is_verb and not clause.part("ARG0"):
        _find_by_phrase(clause)
    clause.parts.sort(key=lambda part: part.words.start)


def agent_and_patient(clause: Clause) -> tuple[Part | None, Part | None]:
    table, sense = role_table(), clause.frame.sense
    first, second, third = (clause.part(role) for role in ("ARG0", "ARG1", "ARG2"))
    first = first or clause.part("ARGA")
    second = second or clause.part("ARG1-DSP") or clause.part("C-ARG1")
    if sense in table.measures:
        third = None
    if first:
        return first, second or third
    if second and third:
        if _is_acting(clause, third):
            return third, second  # "The list includes us", "replaced by robots"
        if sense in table.pairs or _is_acting(clause, second, on=third):
            return second, third
    if second and (complement := clause.part("ARG3")) and clause.lemma in ("remain", "stay"):
        return second, complement
    return (second, None) if second and sense in table.doers else (None, second or third)


def _is_acting(clause: Clause, part: Part, on: Part | None = None) -> bool:
    """Whether an argument is the subject of an active verb, or follows the "by" of a passive."""
    words = clause.words
    if not clause.is_verb or clause.is_attributive:
        return False
    if clause.is_passive:
        return (
            on is None
            and words[part.words.start] == "by"
            and not words[part.words.start + 1].endswith("ing")
        )
    if on is not None and words[on.words.start] in lex.PREPOSITIONS:
        return False
    is_inverted = clause.lemma == "be"
    return part == clause.subject and not is_inverted


def _resolve_relatives(clause: Clause) -> None:
    """Give "which" the phrase that it stands for."""
    roles = {part.role for part in clause.parts}
    for part in list(clause.parts):
        role = part.role.removeprefix("R-")
        is_unresolved = role not in roles or role == part.role
        if not (
            part.is_core and len(part.words) == 1 and is_unresolved and part.words.start < clause.at
        ):
            continue
        if noun := _antecedent(clause, part.words.start):
            clause.parts.remove(part)
            clause.parts.append(noun._replace(role=role, score=part.score * _GUESSED))
            clause.parts.append(part._replace(role=f"R-{role}"))


def _share_subject(clause: Clause) -> None:
    donor = next((verb for verb in conjoined(clause) if verb.subject), None)
    if donor is None or (subject := donor.subject) is None:
        return
    takes_object = clause.part("ARG1") is not None
    role = "ARG0" if takes_object or subject.role == "ARG0" and not clause.is_passive else "ARG1"
    if role == "ARG0" and (clause.lemma == "be" or clause.is_passive):
        role = "ARG1"
    if not clause.part(role):
        clause.parts.append(subject._replace(role=role, score=subject.score * _GUESSED))


def _supply_subject(clause: Clause) -> None:
    """For a verb after a "which" that has no role, and for an infinitive or a gerund."""
    table, sense = role_table(), clause.frame.sense
    role = "ARG1" if clause.is_passive or sense in table.pairs | table.doers else "ARG0"
    # Without an object, there is no telling "began to rise" from "began to sing".
    if clause.part(role) or (role == "ARG0" and not clause.part("ARG1")):
        return
    if subject := _antecedent(clause, clause.start - 1) or _controller(clause):
        clause.parts.append(subject._replace(role=role, score=subject.score * _GUESSED))


def _antecedent(clause: Clause, pronoun: int) -> Part | None:
    words = clause.words
    if words[pronoun] not in _RELATIVE_PRONOUNS:
        return None
    noun = words.noun_phrase_until(pronoun - (words[pronoun - 1] == ","), clause.verbs)
    return Part("", noun, noun[-1], 1) if noun and not lex.is_adverb(words[noun[-1]]) else None


def _controller(clause: Clause) -> Part | None:
    """The firm of "the firm refused to pay" and of "they told the firm to pay"."""
    is_open = clause.is_infinitive or (clause.is_gerund and not clause.leads_with(lex.FINITE))
    if not (is_open and clause.holder):
        return None
    (holder, part), words = clause.holder, clause.words
    before = [words[i] for i in range(part.words.start, clause.start)]
    is_own = len(before) <= 1 and set(before) <= lex.PREPOSITIONS | {"while", "when"}
    if not (is_own or (before[-1] in _OWN_NOUNS and holder.lemma in _HAVING)):
        return None
    if holder.lemma == "be" or not holder.is_verb or holder.at > clause.at and part.is_core:
        return None
    objects = [
        p for p in holder.parts if p.is_core and holder.at < p.words.start < part.words.start
    ]
    if objects and part.is_core and holder.lemma != "promise":
        return objects[-1]
    if not part.is_core and holder.is_passive:
        return None  # "it was sold to raise money"
    return None if holder.lemma in _IMPERSONAL else holder.subject


def _find_by_phrase(clause: Clause) -> None:
    """The agent of "phosphorylation of ULK1 by AMPK", which is often given to the verb above."""
    words, patient = clause.words, clause.part("ARG1")
    if not patient or words[patient.words.start] != "of":
        return
    by = next(
        (i for i in range(patient.words.start, patient.words.stop + 1) if words[i] == "by"), None
    )
    if by is None or by - 1 in clause.verbs:
        return
    is_a_verbs_agent = any(
        other.is_verb and (part := other.part("ARG0")) and part.words.start == by
        for other in clause.neighbours
    )
    noun = words.noun_phrase_from(by + 1, clause.verbs)
    if (
        is_a_verbs_agent
        or not noun
        or words[noun[0]][0].isdigit()
        or words[noun[0]].endswith("ing")
    ):
        return
    clause.parts = [part for part in clause.parts if part != patient and by not in part.words]
    clause.parts.append(patient._replace(words=range(patient.words.start, by)))
    clause.parts.append(Part("ARG0", range(by, noun.stop), noun[-1], _GUESSED))
