"""From an argument to the things that it names: one for each member of a list."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spacy.tokens import Span

from . import lexicon as lex
from .clauses import Clause
from .negation import negative_opening
from .words import Words

# Longest first. The last four exclude what follows them.
_JOINTS = (
    *("as well as", "but also", "and also", "but rather", "and / or"),
    *("but not", "and not", "rather than", "instead of"),
    *("and", "or", "nor", "and/or", "but", "not"),
)
_EXCLUDING = ("but not", "and not", "rather than", "instead of", "not", "nor")
_OPENERS = ("not only", "not just", "both", "either", "neither", "not")
_ASIDES = lex.RELATIVES | lex.listed("including such especially particularly namely like")
_NUMBERS = lex.listed("one two three four five six seven eight nine ten half more less fewer")
_PAIRS = frozenset(
    tuple(pair.split("+"))
    for pair in lex.listed(
        "research+development law+order supply+demand health+safety profit+loss trial+error "
        "mergers+acquisitions checks+balances terms+conditions rock+roll head+neck bed+breakfast "
        "bread+butter fish+chips cause+effect ebb+flow give+take ways+means rank+file pros+cons "
        "command+control search+rescue wear+tear ups+downs arts+crafts flesh+blood stop+search "
        "trinidad+tobago bosnia+herzegovina antigua+barbuda hematoxylin+eosin"
    )
)


class Conjunct(NamedTuple):
    words: range
    cue: int | None = None  # the word that excludes it: "no", "neither", the "not" of "but not"
    is_contrast: bool = False  # after "but", where a negated verb no longer holds


class Phrases:
    """Reads the noun phrases of a sentence, around its verbs and entities."""

    def __init__(self, words: Words, clauses: Sequence[Clause], entities: Sequence[Span]):
        self.words = words
        self.verbs = {c.at: c for c in clauses if c.at in c.verbs}
        self.entities = [(words.positions(entity), entity) for entity in entities]
        self._in_a_name = {i for extent, _ in self.entities for i in extent[1:]}

    def bare(self, phrase: range) -> range:
        """Without outer punctuation and the leading preposition."""
        words = self.words
        phrase = words.trimmed(phrase)
        if len(phrase) < 2 or phrase[1] in self._in_a_name:
            return phrase
        first = words[phrase.start]
        is_amount = first in ("about", "over", "around", "under") and self._is_number(phrase[1])
        is_infinitive = first == "to" and any(phrase[0] in c.chain for c in self.verbs.values())
        if first not in lex.PREPOSITIONS or first in ("between", "without"):
            return phrase
        return phrase if is_amount or is_infinitive else words.trimmed(phrase[1:])

    def is_clause(self, phrase: range) -> bool:
        words = self.words
        for i in words.outside_brackets(phrase):
            if (
                i > phrase.start
                and words[i] in lex.RELATIVES | {","}
                and words[phrase[0]] != "that"
            ):
                return words[phrase[0]] in lex.SUBORDINATORS
            if words[i] in lex.FINITE and i not in self._in_a_name and len(phrase) > 1:
                return True
            verb = self.verbs.get(i)
            if verb and not verb.is_reduced_relative and verb.opening <= phrase.start + 1:
                return verb.start == phrase.start or not verb.is_infinitive or bool(verb.governor)
        return False

    def core(self, phrase: range) -> range:
        """Up to the head noun: "the new mayor" of "the new mayor of Leeds"."""
        words = self.words
        for i in phrase[1:]:
            if i in self._in_a_name:
                continue
            if words[i] in lex.PREPOSITIONS | _ASIDES | lex.OPENING_BRACKETS or i in self.verbs:
                return words.trimmed(range(phrase.start, self._before_adverbs(i, phrase)))
            if words[i] in lex.BREAKS and not lex.looks_adjectival(words.lower[i - 1]):
                return range(phrase.start, i)
        return phrase

    def conjuncts(self, phrase: range, head: int, *, is_subject: bool = False) -> list[Conjunct]:
        """The members of a list, or else the phrase alone, less any aside that follows it."""
        words = self.words
        if self.is_clause(phrase) or words[phrase.start] in ("between", "among"):
            return [Conjunct(phrase)]
        # An aside before the verb ends with a comma: "Ana, mayor and judge, left."
        has_aside = is_subject and words[phrase.stop] == ","
        joints = list(self._joints(phrase, head))
        while joints and all(words[i] == "," for i in joints[-1]):
            joints.pop()
        if has_aside and joints and len(joints[0]) == 1 and words[joints[0][0]] == ",":
            joints = []
        starts = [phrase.start, *(joint.stop for joint in joints)]
        stops = [*(joint.start for joint in joints), phrase.stop]
        found: list[Conjunct] = []
        for start, stop, joint in zip(starts, stops, [None, *joints], strict=True):
            member = self._without_aside(words.trimmed(range(start, stop)), head)
            if member:
                found.append(self._member(member, joint, found, is_listed=bool(joints)))
        return found or [Conjunct(phrase)]

    def excluded_after(self, phrase: range) -> list[Conjunct]:
        """The "but not COX-2" that a labeler left outside "COX-1"."""
        words = self.words
        i = phrase.stop + (words[phrase.stop] == ",")
        length = words.says(i, *_EXCLUDING[:4]) or (i > phrase.stop and words[i] == "not")
        cue = next((k for k in range(i, i + length) if words[k] not in ("but", "and")), None)
        if cue is None or words[i + length] in lex.ONLY:
            return []
        start = i + length
        start += words[start] in lex.PREPOSITIONS and words[start] == words[phrase.start - 1]
        found: list[Conjunct] = []
        while (member := words.noun_phrase_from(start, self.verbs)) and not lex.is_adverb(
            words[start]
        ):
            found.append(Conjunct(member, cue))
            if words[member.stop] not in ("or", "nor"):
                break
            start = member.stop + 1
        return found

    def _member(
        self, member: range, joint: range | None, earlier: Sequence[Conjunct], *, is_listed: bool
    ) -> Conjunct:
        words = self.words
        cue = negative_opening(words, member)
        if joint is None:
            opener = words.says(member.start, *_OPENERS) if is_listed else 0
            if 0 < opener < len(member) and not words.says(member.start, "neither of"):
                is_negative = opener == 1 and words[member.start] in ("neither", "not")
                return Conjunct(self.bare(member[opener:]), member.start if is_negative else None)
            return Conjunct(member, cue)
        first = joint.start + (words[joint.start] == "," and len(joint) > 1)
        wording = " ".join(words[i] for i in range(first, joint.stop))
        if cue is None and wording in _EXCLUDING:
            cue = first + (words[first] in ("but", "and"))
        elif cue is None and wording in (",", "or", "and") and earlier:
            # "No coal or iron" excludes both, and "no coal and some iron" does not.
            carried = earlier[-1].cue
            is_fresh = wording == "and" and words[earlier[-1].words.start] == "no"
            cue = None if is_fresh else carried
        return Conjunct(self.bare(member), cue, wording in ("but", "but rather"))

    def _joints(self, phrase: range, head: int) -> Iterator[range]:
        words, start = self.words, phrase.start
        for i in words.outside_brackets(phrase):
            if i <= start or i in self._in_a_name:
                continue
            if words[i] in lex.RELATIVES or i in self.verbs or words[i] in (":", "--", "—"):
                return
            comma = words[i] == ","
            length = words.says(i + comma, *_JOINTS)
            if words[i] == "not" or words.says(i + comma, "not only"):
                continue
            joint = range(i, i + comma + length)
            if not joint or joint.stop >= phrase.stop or words[joint.stop] in _ASIDES:
                if joint:
                    return
                continue
            left, right = range(start, i), range(joint.stop, phrase.stop)
            if self._are_one(left, joint, right, head):
                continue
            if not self._are_parallel(left, right):
                return
            yield joint
            start = joint.stop

    def _are_one(self, left: range, joint: range, right: range, head: int) -> bool:
        """Whether the joint is inside one name, or between modifiers of one noun."""
        words = self.words
        last, first = words.lower[left[-1]], words.lower[right[0]]
        if (last, first) in _PAIRS or last.endswith("-"):
            return True
        if self._is_number(left[-1]) and (self._is_number(right[0]) or first == "a"):
            return True
        if words[right[0]] in lex.DETERMINERS | lex.PREPOSITIONS or self._ends_a_name(left[-1]):
            return False
        member = words.noun_phrase_from(right.start, self.verbs)
        is_long = min(member.stop, right.stop) - right.start > 1
        if lex.looks_adjectival(last) and (is_long or words[joint[0]] == ","):
            return not words.written[left[-1]].istitle() or last.endswith(("ish", "al", "ern"))
        modifiers = [i for i in left if words[i] not in lex.DETERMINERS]
        is_lone = len(modifiers) == 1 and not lex.looks_plural(last) and last not in lex.PRONOUNS
        # "Oil and gas firms" has its head at the end, and "coal and iron ore" at the start.
        has_article = words[left[0]] in lex.ARTICLES
        is_name = words.written[left[-1]].istitle() and words.written[right[0]].istitle()
        shares_head = has_article if is_name else head in member[1:]
        return is_lone and is_long and shares_head and words[joint[-1]] in ("and", "or")

    def _are_parallel(self, left: range, right: range) -> bool:
        """A joint after a preposition is taken for part of its phrase, unless that is repeated."""
        words = self.words
        inner = [i for i in words.outside_brackets(left[1:]) if i not in self._in_a_name]
        prepositions = {words[i] for i in inner} & lex.PREPOSITIONS
        if not prepositions:
            return True
        after = self.core(right).stop
        return (
            after in right and words[after] in prepositions and words[right[0]] not in prepositions
        )

    def _without_aside(self, phrase: range, head: int) -> range:
        words = self.words
        for i in words.outside_brackets(phrase):
            if i == phrase.start or i in self._in_a_name or words[i] not in lex.BREAKS - {"-"}:
                continue
            follows = words[i + 1]
            is_aside = follows in _ASIDES | lex.ARTICLES | lex.PREPOSITIONS or i + 1 in self.verbs
            if self._is_number(i - 1) and self._is_number(i + 1):
                continue
            is_in_a_list = any(words[k] in lex.CONJUNCTIONS for k in range(i, phrase.stop))
            is_modifier = head > i and lex.looks_adjectival(words.lower[i - 1])
            if is_aside or not (is_modifier or is_in_a_list):
                return words.trimmed(range(phrase.start, i))
        return phrase

    def _before_adverbs(self, i: int, phrase: range) -> int:
        return max(self.verbs[i].start, phrase.start + 1) if i in self.verbs else i

    def _ends_a_name(self, i: int) -> bool:
        return any(extent and extent[-1] == i for extent, _ in self.entities)

    def _is_number(self, i: int) -> bool:
        return self.words[i] in _NUMBERS or self.words[i][:1].isdigit() or self.words[i] == "$"
