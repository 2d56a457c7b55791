"""Frames on the positions of `Words`, with what they leave out: auxiliaries, voice and links."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from ..annotations.frames import Frame
from ..annotations.roles import base_role
from . import lexicon as lex
from .words import Words

_LONGEST_ASIDE = 6  # words, as in "will not, in my view, raise"
_MARKERS = lex.SUBORDINATORS | lex.PREPOSITIONS | lex.QUOTES | lex.BREAKS | lex.CONJUNCTIONS
_ENDS_AN_ASIDE = lex.AUXILIARIES - {"to"} | lex.SUBORDINATORS | lex.RELATIVES | {"but", ";", ":"}
_LONGEST_HOST = 5  # words of an argument before its clause, as in "no clear evidence that"


class Part(NamedTuple):
    """An argument."""

    role: str
    words: range
    head: int
    score: float

    @property
    def is_core(self) -> bool:
        return not base_role(self.role).startswith("ARGM") or "DSP" in self.role


class Clause:
    """A frame of any kind of predicate. `read_clauses` sets the attributes that need the others."""

    def __init__(self, frame: Frame, words: Words):
        self.frame, self.words = frame, words
        self.at = words.position(frame.predicate.i)
        self.word = words.lower[self.at]
        self.lemma = (frame.sense or self.word).rpartition(".")[0].partition("_")[0] or self.word
        self.own_words = sorted({self.at, *(words.position(p.i) for p in frame.particles)})
        if self.at - 1 in self.own_words and words.is_hyphen(self.at - 1):
            # "Down-regulates" is inflected as "regulates" is.
            prefix = words.lower[self.at - 2]
            self.lemma = self.lemma.removeprefix(prefix).lstrip("-") or self.lemma
        self.parts = [
            Part(argument.role, positions, words.position(argument.head.i), argument.score)
            for argument in frame.arguments
            if (positions := words.positions(argument.span))
        ]
        self.chain = self._chain()  # "will not" of "will not raise"
        self.fronted = self._fronted() or self._fronted_negative()  # "nor did" of "nor did it pass"
        self.holder: tuple[Clause, Part] | None = None  # the smallest argument that it lies in
        self.governor: Clause | None = None  # the holder, if this is that argument's own clause
        self.previous: Clause | None = None  # the verb that it is conjoined to
        self.conjunction = ""
        self.neighbours: Sequence[Clause] = ()  # all of the sentence, in text order
        self.verbs: frozenset[int] = frozenset()  # the positions of the sentence's verbs
        self.cues: frozenset[int] | None = None  # kept here by `negation.cues`

    def part(self, role: str) -> Part | None:
        return next((part for part in self.parts if part.role == role), None)

    @property
    def lead(self) -> list[int]:
        return self.fronted + self.chain

    @property
    def start(self) -> int:
        """Where the auxiliaries and the predicate begin."""
        return min([*self.chain, self.own_words[0]])

    @property
    def stop(self) -> int:
        return max([self.own_words[-1] + 1, *(part.words.stop for part in self.parts)])

    @cached_property
    def opening(self) -> int:
        """Where the clause begins: at its subject if that is beside it, and else at `start`."""
        opening = self.start
        for part in reversed(self.parts):
            gap = range(part.words.stop, opening)
            is_beside = all(self.words[i] in lex.RELATIVES | {","} for i in gap)
            if part.words.stop <= opening and is_beside:
                opening = part.words.start
        return min([opening, *self.fronted])

    @property
    def subject(self) -> Part | None:
        """The numbered argument that stands last before the predicate."""
        before = [
            part
            for part in self.parts
            if part.is_core and part.words.stop <= self.at and not part.role.startswith("R-")
        ]
        return next((p for p in reversed(before) if not p.role.startswith("C-")), None)

    def leads_with(self, words: frozenset[str] | set[str]) -> bool:
        return any(self.words[i] in words for i in self.lead)

    @property
    def copula(self) -> int | None:
        """The form of "be" that is the last of the auxiliaries."""
        last = next((i for i in reversed(self.lead) if self.words[i] in lex.AUXILIARIES), None)
        return last if last is not None and self.words[last] in lex.BE else None

    @property
    def is_infinitive(self) -> bool:
        return self.leads_with({"to"}) and not self.leads_with(lex.FINITE | {"have", "had"})

    @property
    def is_bare(self) -> bool:
        return self.word == self.lemma

    @property
    def is_gerund(self) -> bool:
        return self.word.endswith("ing") and not self.is_bare

    @property
    def is_compound(self) -> bool:
        """As in "cisplatin-induced apoptosis"."""
        first = self.own_words[0]
        return self.words.is_hyphen(first - 1) and any(
            part.words.stop in (first - 1, first) for part in self.parts
        )

    @property
    def is_attributive(self) -> bool:
        """A participle before its noun, as in "the activated cells"."""
        if self.is_compound:
            return True
        has_noun = any(part.is_core and part.words.start == self.at + 1 for part in self.parts)
        if not has_noun or self.subject or self.leads_with(lex.AUXILIARIES):
            return False
        before, after = self.words[self.start - 1], self.words[self.at + 1]
        is_bare_noun = after not in lex.DETERMINERS | lex.PREPOSITIONS | lex.PRONOUNS
        if lex.is_past(self.word):
            return is_bare_noun and before not in lex.CONJUNCTIONS
        return self.is_gerund and is_bare_noun and before in lex.DETERMINERS

    @cached_property
    def is_verb(self) -> bool:
        word, words = self.word, self.words
        if word in lex.AUXILIARIES or lex.is_past(word):
            return True
        if self.part("ARGM-LVB") or self.part("ARGM-ADJ") or self._ends_a_noun_phrase():
            return False
        before = words[self.start - 1]
        follows_determiner = before in lex.DETERMINERS - {"that", "this", "these", "those", "some"}
        if self.is_gerund:
            return words[self.at + 1] != "of" or self.leads_with(lex.BE)
        if word not in lex.inflected(f"{self.lemma} {self.lemma.replace('ze', 'se')}"):
            return False
        if self.copula is not None:
            return False
        if words.says(self.start - 2, "rather than"):
            return True
        if self.leads_with(lex.AUXILIARIES - lex.BE) or self.part("ARGM-MOD"):
            return True
        if follows_determiner or before in lex.PREPOSITIONS:
            return False
        if subject := self.subject:
            return words[subject.words[-1]] not in lex.POSSESSIVES and (
                words[subject.words[0]] not in lex.POSSESSIVES or len(subject.words) > 1
            )
        after = words[self.at + 1]
        return bool(self.parts) and after not in lex.PREPOSITIONS

    @property
    def is_passive(self) -> bool:
        if not (lex.is_past(self.word) or self.word in lex.UNCHANGING_PAST):
            return False
        if self.previous and not self.leads_with(lex.AUXILIARIES):
            return self.previous.is_passive and not self._has_object()
        return self.leads_with(lex.PASSIVE_AUXILIARIES) or self.is_reduced_relative

    @property
    def is_relative(self) -> bool:
        if any(part.role.startswith("R-") for part in self.parts):
            return True
        subject = self.subject
        between = range(subject.words.stop, self.start) if subject else ()
        return any(self.words[i] in lex.RELATIVES for i in between[:2])

    @property
    def is_reduced_relative(self) -> bool:
        """As in "the mill owned by the firm", where that is an argument of another frame."""
        subject = self.subject
        if not (self.holder and subject) or self.leads_with(lex.AUXILIARIES) or self.is_relative:
            return False
        if subject.words.start not in self.holder[1].words:
            return False
        if self.words[self.opening - 1] in lex.SUBORDINATORS:
            return False
        return self.is_gerund or (lex.is_past(self.word) and subject.role != "ARG0")

    def _ends_a_noun_phrase(self) -> bool:
        """As "rise" does in "the tax rise would cost jobs", and not in "he says prices rise"."""
        if not self.holder or self.leads_with(lex.AUXILIARIES):
            return False
        (holder, part), words = self.holder, self.words
        if not part.is_core or part.words[-1] != self.at or self.is_relative:
            return False
        if any(words[i] in lex.PRONOUNS | lex.SUBORDINATORS for i in part.words):
            return False
        if self.is_gerund and len(part.words) == 1:
            return holder.lemma not in lex.ASPECTUAL
        return holder.lemma not in lex.REPORTING | {"know", "see", "let", "make", "help"} or (
            part.role == "ARG0"
        )

    def _has_object(self) -> bool:
        return any(
            part.is_core and part.words.start > self.at
            for part in self.parts
            if self.words[part.words.start] not in lex.PREPOSITIONS
        )

    def _chain(self) -> list[int]:
        words, chain, is_finite = self.words, [], False
        roles = {i: part for part in self.parts for i in part.words}
        i = self.own_words[0] - 1
        while i >= 0 and not (i in roles and roles[i].is_core):
            word = words[i]
            if word == "," and not is_finite and (before := self._before_aside(i)) is not None:
                i = before
                continue
            is_negator = word in lex.NEGATORS or words.says(i, "no longer")
            is_auxiliary = word in lex.AUXILIARIES or (
                word in lex.BEFORE_TO and words[i + 1] == "to"
            )
            if is_finite and (is_auxiliary or word in lex.NOT):
                break  # another clause's, as in "those who do not will lose"
            is_inner = i in roles and self._follows_auxiliary(roles[i])
            if not (is_negator or is_auxiliary or is_inner or lex.is_adverb(word)):
                break
            chain.append(i)
            is_finite |= word in lex.FINITE
            i -= 1
        is_alone = not any(words[k] in lex.AUXILIARIES | lex.NEGATORS for k in chain)
        return (self._distant_negative(i) if is_alone else []) + chain[::-1]

    def _distant_negative(self, last: int) -> list[int]:
        """The "will not" of "will not in any case raise", whatever the labeler made of the rest."""
        words = self.words
        for i in range(last, last - _LONGEST_ASIDE - 2, -1):
            if words[i] in lex.NOT | {"never"}:
                opens_aside = words[i + 1] in lex.PREPOSITIONS - {"to"} | lex.BREAKS
                return [i - 1, i] if opens_aside and self._can_follow(words[i - 1]) else []
            if words[i] in _ENDS_AN_ASIDE:
                break
        return []

    def _can_follow(self, auxiliary: str) -> bool:
        if auxiliary in lex.MODALS | lex.DO:
            return self.is_bare
        is_participle = lex.is_past(self.word) or self.word in lex.UNCHANGING_PAST
        return is_participle and auxiliary in lex.HAVE | lex.BE

    def _fronted_negative(self) -> list[int]:
        """The "never has" of "never has the state raised taxes", without help from the frame."""
        words = self.words
        if any(words[i] in lex.FINITE | {"to"} for i in self.chain):
            return []
        for i in range(self.start - 2, self.start - 3 - _LONGEST_ASIDE, -1):
            if words[i] in _ENDS_AN_ASIDE:
                cue = _opening_negative(words, i)
                return [cue, i] if cue is not None and self._can_follow(words[i]) else []
        return []

    def _follows_auxiliary(self, part: Part) -> bool:
        return self.words[part.words.start - 1] in lex.FINITE | lex.NOT | {"have", "had"}

    def _before_aside(self, comma: int) -> int | None:
        for i in range(comma - 2, comma - 2 - _LONGEST_ASIDE, -1):
            if self.words[i] == ",":
                return i - 1 if self.words[i - 1] in lex.FINITE | lex.NEGATORS else None
        return None

    def _fronted(self) -> list[int]:
        words, subject = self.words, self.subject
        if not subject or any(words[i] in lex.FINITE for i in self.chain):
            return []
        stop = subject.words.start
        start = stop - 1 - (words[stop - 1] in lex.NOT)
        if words[start] not in lex.FINITE | {"have", "had"} or subject.words.stop != self.start:
            return []
        before = words[start - 1]
        if before in lex.NEGATORS or words.says(start - 2, "no longer"):
            return [*range(start - 1 - (before == "longer"), stop)]
        is_first = not words.is_content(start - 1) and before not in lex.RELATIVES
        follows_modifier = any(part.words.stop == start for part in self.parts)
        return [*range(start, stop)] if is_first or follows_modifier else []


def _opening_negative(words: Words, stop: int) -> int | None:
    """The cue of a "never" or an "at no time" that opens a clause and ends at `stop`."""
    start = stop
    while words[start - 1] and words[start - 1] not in lex.BREAKS | {"and", "but", "that"}:
        start -= 1
    start += words[start] in lex.QUOTES
    if start < stop and words[start] in ("never", "nor", "nowhere"):
        return start
    is_negative = words[start] in lex.PREPOSITIONS and words[start + 1] in ("no", "none", "neither")
    return start + 1 if is_negative else None


def read_clauses(frames: Iterable[Frame], words: Words) -> list[Clause]:
    """Those of the frames that say something of their own, linked to each other."""
    clauses = [
        Clause(frame, words)
        for frame in frames
        if not frame.is_auxiliary and not frame.get("ARGM-PRR")
    ]
    clauses = [clause for clause in clauses if not any(_serves(clause, c) for c in clauses)]
    _link(clauses)
    for clause in clauses:
        _take_in_negatives(clause)
    return clauses


def _serves(clause: Clause, other: Clause) -> bool:
    """Whether it is the other's light verb, or its auxiliary taken for a main verb."""
    if (light_verb := other.part("ARGM-LVB")) and clause.at in light_verb.words:
        return clause is not other and clause.word in lex.HAVE and other.subject is not None
    if clause.at not in other.lead or other.leads_with({"to"}) or not other.parts:
        return False
    is_whole = other.subject is not None
    return is_whole and clause.word in lex.BE | lex.HAVE and lex.is_past(other.word)


def _take_in_negatives(clause: Clause) -> None:
    """Give an argument the "neither" or the "not" that the labeler left just outside it."""
    words = clause.words
    if not clause.is_verb or clause.is_attributive or clause.is_relative:
        return
    for number, part in enumerate(clause.parts):
        i = part.words.start - 1
        is_opening = words[i - 1] in lex.BREAKS | lex.CONJUNCTIONS | lex.SUBORDINATORS | {""}
        is_lost = words[i] in ("neither", "no") or (words[i] == "not" and is_opening)
        is_taken = i in clause.lead or any(i in other.words for other in clause.parts)
        if part.is_core and is_lost and not is_taken and not clause.is_reduced_relative:
            clause.parts[number] = part._replace(words=range(i, part.words.stop))


def _link(clauses: Sequence[Clause]) -> None:
    """Find which clause lies in which, and which verbs are conjoined."""
    for clause in clauses:
        holders = [
            (other, part)
            for other in clauses
            if other is not clause
            for part in other.parts
            if clause.at in part.words and not _is_above(clause, other)
        ]
        # Of "was unable to bind", the adjective is the nearer.
        clause.holder = min(
            holders,
            key=lambda pair: (len(pair[1].words), abs(pair[0].at - clause.at)),
            default=None,
        )
    verbs = frozenset(c.at for c in clauses if c.is_verb and not c.is_attributive)
    for number, clause in enumerate(clauses):
        clause.neighbours, clause.verbs = clauses, verbs
        if clause.at in verbs:
            _conjoin(clause, clauses[:number])
    for clause in clauses:
        clause.governor = _governor(clause)


def conjoined(clause: Clause) -> Iterator[Clause]:
    """The clause, and then each verb before it in its list."""
    current: Clause | None = clause
    while current:
        yield current
        current = current.previous


def _is_above(clause: Clause, other: Clause) -> bool:
    while other.holder:
        other = other.holder[0]
        if other is clause:
            return True
    return False


def _conjoin(clause: Clause, earlier: Sequence[Clause]) -> None:
    words = clause.words
    joint = next((i for i in clause.chain if words[i] == "nor"), clause.start - 1)
    if words.says(joint - 2, "as well as"):
        return
    if words[joint] not in lex.CONJUNCTIONS | {","} or clause.fronted:
        return
    subject = clause.subject
    if subject and subject.words.stop >= joint - 1:
        return  # "The firm, founded in 1900, ..."
    end = joint - (words[joint - 1] == ",")

    def has_same_subject(other: Clause) -> bool:
        return bool(subject and other.subject and subject.words.start == other.subject.words.start)

    rivals = [
        other
        for other in earlier
        if other.is_verb and not other.is_attributive and other.at < joint
        if _agree(other, clause) or (words[joint] != "," and not other.is_gerund)
        if not subject or has_same_subject(other) or subject.words.stop <= other.at
    ]
    if not rivals:
        return
    previous = max(
        rivals,
        key=lambda other: (
            has_same_subject(other) and not other.is_relative,
            _agree(other, clause),
            other.stop >= end,
            other.at,
        ),
    )
    clause.previous, clause.conjunction = previous, words[joint]
    if clause.holder and clause.holder[0] is previous:
        # The labeler ran "taxes or cut pensions" together.
        clause.holder = previous.holder
        previous.parts = [
            part._replace(words=range(part.words.start, end)) if joint in part.words else part
            for part in previous.parts
            if part.words.start < end
        ]


def _agree(first: Clause, second: Clause) -> bool:
    """Whether two verbs have the same form."""
    if first.is_gerund or second.is_gerund:
        return first.is_gerund == second.is_gerund
    if {first.word, second.word} & lex.UNCHANGING_PAST:
        return True
    return (first.is_bare, lex.is_past(first.word)) == (second.is_bare, lex.is_past(second.word))


def _governor(clause: Clause) -> Clause | None:
    if not clause.holder or not clause.is_verb or clause.is_attributive or clause.is_relative:
        return None
    (holder, part), words = clause.holder, clause.words
    if clause.previous and clause.previous.at in part.words:
        return clause.previous.governor
    before = range(part.words.start, clause.opening)
    if clause.is_reduced_relative and part.words.stop <= holder.at:
        return None
    if all(words[i] in _MARKERS or lex.is_adverb(words[i]) for i in before):
        return holder
    marker = words[clause.opening - 1]
    if marker in lex.CONJUNCTIONS | {",", ";"} and clause.opening < clause.start:
        return holder  # the second of two whole clauses
    is_complement = clause.is_infinitive or marker in lex.SUBORDINATORS | {"of", "from"}
    return holder if is_complement and len(before) <= _LONGEST_HOST else None
