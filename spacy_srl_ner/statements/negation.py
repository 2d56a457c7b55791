"""Whether a clause is negated.

Each rule gives cues, which are positions of words. Two cues cancel ("did not fail to"), and since
they are kept in a set, a word that two rules both find counts once.
"""

from collections.abc import Iterator

from . import lexicon as lex
from .clauses import Clause, Part
from .words import Words

_NOBODY = lex.listed("nobody nothing none noone nowhere neither")
_NOT_NEGATIVE = (
    *("no more than", "no less than", "no fewer than", "no later than", "no doubt", "no matter"),
    *("no wonder", "nothing but", "nothing less than", "nothing short of", "nothing more than"),
    *("none but", "none other than", "nobody but", "no one but", "no .", "no small"),
    *("no further than", "no sooner than"),
)
_LEADING = lex.NEGATORS | {"no", "none", "nowhere"}  # among the auxiliaries, as in "no longer"
_NOT_ANY = ("not one", "not a", "not any", "not all", "not every", "not everyone", "not even")
_NEGATIVE_ADVERBIALS = (
    *("no longer", "no more", "by no means", "in no way", "at no time", "at no point", "nowhere"),
    *("in no case", "under no circumstances", "on no account", "in no sense"),
    *("in none", "in neither", "not once", "not at all"),
)

# Words after which the next verb did not happen, by what joins it to them.
_FAILING_TO = lex.inflected("fail refuse decline neglect omit forget cease") | lex.listed(
    "failure failures refusal inability unable unwilling unwillingness forgot forgotten yet "
    "impossible insufficient powerless unlikely forbidden"
)
_KEEPING_FROM = lex.inflected(
    "prevent stop keep bar ban block prohibit preclude refrain abstain deter restrain"
) | lex.listed("kept far")
_AVOIDING = lex.inflected("avoid stop cease quit")
_LOSING = lex.inflected("lack lose abolish") | {"lost"}  # the ability to
_FALSE = lex.listed("false untrue")
_LACK = ("lack of", "absence of", "failure of")

# A negation passes down to an infinitive ("does not seem to bind") except from these,
_KEEPS_NEGATION = lex.listed(
    "hesitate wait mind regret help hurt surprise shock scare fear afraid ashamed sorry happy glad "
    "pleased easy hard difficult wrong fair wise good nice late"
)
# and to a "that" clause only from these.
_PASSES_NEGATION = lex.listed("think believe expect suppose seem appear true likely case possible")
_HOSTS = lex.inflected(
    "evidence sign indication proof plan intention intent attempt effort need reason way ability "
    "desire wish right power authority chance"
)
_CAPABLE = lex.listed("able likely possible willing ready sufficient enough capable true case")
_BEFORE_GERUND = lex.listed("capable succeed intend plan result consider start begin continue keep")
# Their negation says that the event which their argument names did not happen.
_OCCURRING = lex.listed(
    "occur happen detect observe see find show cause induce produce result lead trigger exhibit "
    "demonstrate reveal elicit undergo"
)


def negative_opening(words: Words, phrase: range) -> int | None:
    """The cue of a phrase such as "no drug", "none of them" or "not a single firm"."""
    i = phrase.start
    while (
        words[i] in ("almost", "virtually", "absolutely", "essentially") or words[i] in lex.QUOTES
    ):
        i += 1
    i += words.says(i, "little or", "few or", "little to")
    if i not in phrase or words.says(i, *_NOT_NEGATIVE):
        return None
    if words[i] == "no":
        return i if i + 1 in phrase and not words[i + 1].isdigit() else None
    if words[i] == "not" and words[i - 1] in ("but", "and") and not is_not_only(words, i):
        return i
    is_no_one = words.lower[i : i + 3] == ["no", "-", "one"]
    return i if words[i] in _NOBODY or is_no_one or words.says(i, *_NOT_ANY) else None


def negative_recipient(clause: Clause, part: Part) -> int | None:
    """The cue of "to no one", in an argument that is neither the agent nor the patient."""
    words, phrase = clause.words, part.words
    if words[phrase.start] in ("to", "from", "with", "on", "in", "at"):
        phrase = phrase[1:]
    if not (part.is_core and phrase and clause.is_verb) or any(i in clause.verbs for i in phrase):
        return None
    cue = negative_opening(words, phrase)
    return None if cue is None or words[cue] == "nothing" else cue  # "cut it to nothing"


def reaches(clause: Clause, phrase: range) -> bool:
    """Whether a negative phrase negates this clause.

    In "No firm that sold coal survived", it negates only the survival.
    """
    is_modifier = clause.is_relative or clause.is_reduced_relative
    if is_modifier and clause.holder and phrase.start in clause.holder[1].words:
        return clause.holder[0].at < phrase.start
    return True


def cues(clause: Clause) -> frozenset[int]:
    """The cues that bear on the predicate, less those inside its agent and patient."""
    if clause.cues is None:
        clause.cues = frozenset()  # ends a circle of frames
        inherited, own = _inherited(clause), set(_own(clause))
        # "Will not raise taxes nor cut pensions" is negated once.
        is_echo = len(inherited) % 2 == 1 and all(clause.words[i] == "nor" for i in own)
        is_new = own and not own & inherited and not is_echo
        clause.cues = inherited | {max(own)} if is_new else inherited
    return clause.cues


def is_negated(clause: Clause) -> bool:
    """For a clause as a whole, with any negative argument."""
    return len(_with_arguments(clause)) % 2 == 1


def shares_auxiliaries(clause: Clause) -> bool:
    """Whether the "will not" of the verb before this one belongs to this one too."""
    previous = clause.previous
    if not previous or clause.leads_with(lex.FINITE):
        return False
    if clause.conjunction in ("or", "nor", "and/or"):
        return True
    if clause.conjunction == ",":
        return any(c.previous is clause and shares_auxiliaries(c) for c in clause.neighbours)
    # After "and", only a bare verb shows that it needs the auxiliary. After "do", not even that.
    first = previous
    while first.previous and not first.leads_with(lex.AUXILIARIES):
        first = first.previous
    needs_bare = lex.MODALS | {"does", "did", "to"}
    is_ambiguous = clause.word in lex.UNCHANGING_PAST and first.leads_with({"did"})
    return clause.is_bare and first.leads_with(needs_bare) and not is_ambiguous


def is_not_only(words: Words, i: int) -> bool:
    """Whether a "not" negates nothing, as in "not only" and "whether or not"."""
    if words[i] not in lex.NOT:
        return False
    if words[i + 1] in lex.ONLY:
        # "We cannot just walk away" is negated.
        return words[i + 1] == "only" or words[i - 1] not in lex.MODALS
    return words[i - 1] == "or" or bool(words.says(i + 1, "help but", "surprisingly", "least"))


def _own(clause: Clause) -> Iterator[int]:
    words = clause.words
    joint = clause.start - 1 if clause.previous else -1
    for i in clause.lead:
        if words[i] in _LEADING and not is_not_only(words, i):
            yield i
    for part in clause.parts:
        first = part.words.start
        if part.role == "ARGM-NEG":
            # The labeler may carry a "not" over "but", or over a new auxiliary.
            is_cut_off = first < joint and (
                clause.conjunction == "but" or clause.leads_with(lex.FINITE)
            )
            if not (is_cut_off or is_not_only(words, first) or _negates_a_noun(clause, first)):
                yield first
        elif not part.is_core and _is_negative_adverbial(clause, part):
            yield first
    if clause.is_verb and not clause.is_attributive:
        after = clause.at + 1
        if clause.word in lex.BE | {"has", "have", "had"}:
            after += lex.is_adverb(words[after]) and words[after] != "longer"
            is_not = words[after] in lex.NOT | {"never"} and not is_not_only(words, after)
            if is_not or words.says(after, "no longer"):
                yield after
    elif (cue := _before_noun(clause)) is not None:
        yield cue


def _negates_a_noun(clause: Clause, i: int) -> bool:
    """As in "inhibited COX-1 but not COX-2", where it is the second conjunct's."""
    if clause.words[i - 1] not in ("but", "and", ",") or i in clause.lead:
        return False
    return any(part.is_core and part.words.stop in (i - 1, i - 2) for part in clause.parts)


def _is_negative_adverbial(clause: Clause, part: Part) -> bool:
    words, first = clause.words, part.words.start
    if words.says(first, *_NEGATIVE_ADVERBIALS) and not words.says(first, "no more than"):
        return True
    if words[first] in ("never", "nor", "neither") and len(part.words) <= 2:
        return True
    return (
        bool(clause.fronted) and part.words.stop == clause.fronted[0] and words[first + 1] == "no"
    )


def _before_noun(clause: Clause) -> int | None:
    """The cue of "no further activation", "without activation" or "lack of activation"."""
    words = clause.words
    if clause.is_attributive:
        return None
    i = clause.own_words[0] - 1
    while words.is_content(i) and words[i] not in lex.DETERMINERS and i not in clause.verbs:
        i -= 1
    if words[i] == "no":
        return negative_opening(words, range(i, clause.at + 1))
    i -= words[i] in ("any", "a", "an", "the")
    if words[i] in ("without", "neither", "nor"):
        return i
    return i - 1 if words.says(i - 1, *_LACK) else None


def _inherited(clause: Clause) -> frozenset[int]:
    previous = clause.previous
    if previous and shares_auxiliaries(clause) and clause.conjunction != "but":
        return cues(previous)
    if not clause.is_verb:
        return _from_occurrence(clause)
    words, governor = clause.words, clause.governor
    before = clause.start - 1
    if words.says(before - 1, "instead of", "rather than"):
        return frozenset({before - 1})
    if words[before] == "without":
        above = _with_arguments(clause.holder[0]) if clause.holder else frozenset()
        return above | {before}
    above = _with_arguments(governor) if governor else frozenset()
    if (failing := _failing(clause)) is not None:
        return above | {failing} | _negated_host(words, failing)
    if governor and _passes_negation(governor, clause):
        return above | _host_cues(clause)
    return _host_cues(clause)


def _failing(clause: Clause) -> int | None:
    """The word of "failed to", "prevented it from", "stopped" or "too weak to"."""
    words, governor = clause.words, clause.governor
    before = clause.start - 1
    is_complement = clause.holder is not None and clause.holder[1].is_core
    above = [governor.at] if governor and is_complement and governor.at < clause.at else []
    if clause.leads_with({"to"}):
        to = next(i for i in clause.lead if words[i] == "to")
        if words[to - 2] == "too":
            return to - 2
        if words[to - 1] in ("ability", "capacity"):
            return next((i for i in range(to - 2, to - 5, -1) if words[i] in _LOSING), None)
        nearby = [to - 1, before]
        if clause.subject and words[clause.subject.words.start] == "of":
            nearby.append(clause.subject.words.start - 1)
        elif words[clause.opening - 1] in ("of", "for"):
            nearby.append(clause.opening - 2)  # "the failure of aspirin to inhibit"
        return next((i for i in (*nearby, *above) if words[i] in _FAILING_TO), None)
    if not clause.is_gerund:
        return None
    if words[before] == "from":
        nearby = [before - 1, *([clause.subject.words.start - 1] if clause.subject else [])]
        return next((i for i in (*nearby, *above) if words[i] in _KEEPING_FROM), None)
    if words.says(before - 1, "incapable of"):
        return before - 1
    return before if words[before] in _AVOIDING else None


def _negated_host(words: Words, host: int) -> frozenset[int]:
    """The "not" of "did not fail to" or "is not able to", where the labeler found no frame."""
    i = host - 1
    while lex.is_adverb(words[i]) or words[i] in ("be", "been", "the", "very"):
        i -= 1
    is_negator = words[i] in lex.NEGATORS | {"no"} and not is_not_only(words, i)
    return frozenset({i} if is_negator else ())


def _host_cues(clause: Clause) -> frozenset[int]:
    """The cue of "no evidence that", "no plans to" or "not able to"."""
    words = clause.words
    if clause.is_relative:
        return frozenset()
    host = clause.start - 1 if clause.is_infinitive else clause.opening - 2
    if not clause.is_infinitive and words[host + 1] not in ("that", "of"):
        return frozenset()
    if words[host] in _FALSE:
        return _negated_host(words, host) | {host}
    if words[host] in _CAPABLE:
        return _negated_host(words, host)
    if words[host] in _HOSTS:
        return frozenset(i for i in (host - 1, host - 2) if words[i] == "no")
    return frozenset()


def _passes_negation(governor: Clause, clause: Clause) -> bool:
    part = clause.holder[1] if clause.holder else None
    if not part or not part.is_core or governor.at > clause.at:
        return False
    words, marker = clause.words, clause.words[clause.opening - 1]
    if marker in lex.SUBORDINATORS - {"that"}:
        return False
    if part.words.start < clause.opening - 1:  # the clause belongs to a word of the argument
        host = words[clause.start - 1 if clause.is_infinitive else clause.opening - 2]
        return host in _CAPABLE or host in _HOSTS
    if clause.is_gerund and not clause.leads_with(lex.AUXILIARIES):
        return governor.lemma in _BEFORE_GERUND
    if clause.is_infinitive:
        return governor.lemma not in _KEEPS_NEGATION and governor.word not in _KEEPS_NEGATION
    return governor.lemma in _PASSES_NEGATION or (
        clause.is_bare and governor.lemma in ("let", "make") and not clause.leads_with(lex.FINITE)
    )


def _from_occurrence(clause: Clause) -> frozenset[int]:
    """The "not" of "Phosphorylation of ULK1 was not detected"."""
    if not clause.holder:
        return frozenset()
    holder, part = clause.holder
    before = range(part.words.start + 1, clause.at)
    is_head = all(clause.words.is_content(i) for i in before) and (
        not clause.words.is_content(clause.at + 1) or clause.at + 1 not in part.words
    )
    # What fails to cause something has happened all the same.
    is_event = part.role in ("ARG1", "ARG2") and not (
        holder.lemma == "result" and part.role == "ARG1"
    )
    return cues(holder) if holder.lemma in _OCCURRING and is_head and is_event else frozenset()


def _with_arguments(clause: Clause) -> frozenset[int]:
    found = set(cues(clause))
    for part in clause.parts:
        phrase = part.words[1:] if clause.words[part.words.start] == "by" else part.words
        if part.is_core and phrase and reaches(clause, phrase):
            cue = negative_opening(clause.words, phrase)
            if cue is not None and not any(c.opening == cue < c.at for c in _within(clause, part)):
                found.add(cue)
    return frozenset(found)


def _within(clause: Clause, part: Part) -> Iterator[Clause]:
    """The finite clauses that make up an argument, whose "nobody" is their own affair."""
    for other in clause.neighbours:
        if other.governor is clause and other.at in part.words and not other.is_infinitive:
            yield other
