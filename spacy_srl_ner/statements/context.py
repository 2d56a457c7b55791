"""Whether the writer asserts a clause, or only reports, denies, supposes, asks or intends it."""

from typing import NamedTuple

from . import lexicon as lex
from .clauses import Clause, conjoined
from .negation import is_negated

REPORTED, DENIED, CONDITIONAL = "reported", "denied", "conditional"
QUESTIONED, INTENDED = "questioned", "intended"
# These hold for all that lies within them: "If he says that ..." reports nothing.
UNASSERTED = (DENIED, CONDITIONAL, QUESTIONED)

_DENYING = lex.listed("deny dispute doubt refute reject disprove contest dismiss rule")
_ASKING = lex.listed("ask wonder know see test determine examine investigate check question")
_INTENDING = lex.listed(
    "want wish hope plan intend aim seek try attempt promise pledge vow threaten offer propose "
    "agree decide ask urge order tell call request demand require need recommend like prepare "
    "encourage invite advise design"
)
_HEARSAY = ("according to", "allegedly", "reportedly", "supposedly", "purportedly")
_IF = (
    *("if", "unless", "provided that", "providing that", "as long as", "so long as", "in case"),
    *("assuming that", "supposing", "on condition that", "only if"),
)


class Context(NamedTuple):
    kind: str | None = None
    governor: Clause | None = None


def context_of(clause: Clause) -> Context:
    """The nearest context, unless one further out takes the assertion away."""
    found: list[Context] = []
    seen: set[Clause] = set()
    current: Clause | None = clause
    while current and current not in seen:
        seen.add(current)
        found += [context for verb in conjoined(current) if (context := _own_context(verb)).kind]
        current = next((verb.governor for verb in conjoined(current) if verb.governor), None)
    strongest = next((context for context in found if context.kind in UNASSERTED), None)
    return strongest or next(iter(found), Context())


def _own_context(clause: Clause) -> Context:
    words, governor = clause.words, clause.governor
    part = clause.holder[1] if clause.holder and governor else None
    if not clause.is_verb or clause.is_attributive:
        return _context_of_a_noun(clause)
    openers = [part.words.start] if part and part.words.start < clause.opening else []
    openers += [clause.opening - n for n in (1, 2, 3) if words.says(clause.opening - n, *_IF) == n]
    if any(words[i] == "whether" for i in (*openers, clause.opening - 1)):
        return Context(QUESTIONED, governor)
    if any(words.says(i, *_IF) for i in openers):
        is_asked = governor and part and part.is_core and governor.lemma in _ASKING
        return Context(QUESTIONED if is_asked else CONDITIONAL, governor)
    if clause.fronted and words[clause.fronted[0]] in lex.AUXILIARIES:
        if any(words[i] == "?" for i in range(clause.at, len(words))):
            return Context(QUESTIONED)
        if words[clause.fronted[0]] in ("had", "should", "were"):
            return Context(CONDITIONAL, governor)
    for own in clause.parts:
        if not own.is_core and words.says(own.words.start, *_IF):
            return Context(CONDITIONAL, _clause_in(clause, own.words))
    if governor and part and (kind := _under(governor, clause, part.role, part.is_core)):
        return Context(kind, governor)
    starts = [*clause.chain, *(own.words.start for own in clause.parts if not own.is_core)]
    if any(words.says(i, *_HEARSAY) for i in starts):
        return Context(REPORTED)
    return Context()


def _under(governor: Clause, clause: Clause, role: str, is_core: bool) -> str | None:
    if role in ("ARGM-PRP", "ARGM-PNC") and clause.is_infinitive:
        return INTENDED
    if not is_core or role == "ARG0":
        return None
    if governor.lemma in _DENYING and (governor.lemma != "rule" or governor.frame.particles):
        return REPORTED if is_negated(governor) else DENIED
    is_open = clause.is_infinitive or clause.is_bare and not clause.leads_with(lex.FINITE)
    if governor.lemma in _INTENDING and (is_open or governor.lemma not in lex.REPORTING):
        return INTENDED
    if governor.lemma in lex.REPORTING:
        return QUESTIONED if is_negated(governor) and not is_negated(clause) else REPORTED
    return None


def _context_of_a_noun(clause: Clause) -> Context:
    """As in "denied the sale of the mill"."""
    if clause.holder and not clause.is_attributive:
        holder, part = clause.holder
        if holder.lemma == "deny" and part.role == "ARG1" and not is_negated(holder):
            return Context(DENIED, holder)
    return Context()


def _clause_in(holder: Clause, phrase: range) -> Clause | None:
    return next((c for c in holder.neighbours if c.governor is holder and c.at in phrase), None)
