"""What a clause's own words make of it: a modal, a hedge, a condition, a question or an order."""

from msgspec.structs import replace

from . import governors, negation
from .en import ACTORS, SENSES, WORDS
from .negation import is_odd
from .sentence import Form, Sentence
from .stances import (
    CONDITIONAL,
    DUTIES,
    HEDGED,
    OPTIONAL,
    PERMITTED,
    QUESTIONED,
    REPORTED,
    REQUIRED,
    Stance,
)
from .tree import Tree

_OWN_CLAUSES = ("ccomp", "parataxis", "conj")
_FINITE = ("VBD", "VBZ", "VBP")
_IF, _HEDGES, _HEARSAY = (
    WORDS[name] for name in ("conditional markers", "hedging adverbs", "hearsay adverbs")
)


def with_own_words(sentence: Sentence, word: int, form: Form, stance: Stance) -> Stance:
    tree = sentence.tree
    if (cue := negation.own_cue(sentence, word)) is not None:
        # "Will not raise taxes nor cut pensions" is negated once.
        is_echo = is_odd(stance.cues) and tree.deps[word] == "conj"
        if stance.context == PERMITTED and stance.governor is not None:
            stance = replace(stance, context=OPTIONAL)  # "allowed not to"
        stance = stance if is_echo else replace(stance, cues=stance.cues | {cue})
    for adverb in form.adverbs:
        if tree.lemmas[adverb] in _HEARSAY:
            stance = stance.within(REPORTED, None)
        elif tree.lemmas[adverb] in _HEDGES and stance.context is None:
            stance = stance.within(HEDGED, None)
    for adverbial in form.adverbials:
        stance = _with_adverbial(sentence, word, adverbial, stance)
    if form.auxiliaries:
        if _is_inverted(form) and tree.deps[word] != "advcl":
            stance = _inversion(sentence, word, form, stance)
        if tree.tags[form.auxiliaries[0]] == "MD":
            stance = _with_modal(sentence, word, form, stance)
    if form.subject is None and _is_an_order(sentence, word, form) and stance.context != REQUIRED:
        stance = stance.within(REQUIRED, None)
    if tree.lemmas[tree.last(word)] == "?" and tree.heads[tree.last(word)] == word:
        is_about_another = any(tree.deps[i] in _OWN_CLAUSES for i in tree.children[word])
        if not (is_about_another or _asks_for_a_detail(tree, word, form)):
            stance = stance.within(QUESTIONED, None)
    return stance


def _with_adverbial(sentence: Sentence, word: int, adverbial: int, stance: Stance) -> Stance:
    tree = sentence.tree
    dep = tree.deps[adverbial]
    if dep == "obl":
        first = tree.first(adverbial)
        is_source = tree.lemmas[first + (tree.deps[first] == "punct")] in ("accord", "according")
        return stance.within(REPORTED, None, adverbial) if is_source else stance
    if dep == "advcl" and is_a_condition(sentence, adverbial):
        is_concession = tree.lemma(tree.first(adverbial)) == "even"
        is_asked = adverbial > word and sentence.key(word) in WORDS["asking"]
        return stance if is_concession or is_asked else stance.within(CONDITIONAL, adverbial)
    if dep == "parataxis" and is_parenthetical(sentence, adverbial):
        return words_of(sentence, word, adverbial, stance)
    return stance


def words_of(sentence: Sentence, word: int, verb: int, stance: Stance) -> Stance:
    """A clause under a verb that stands after it or inside it, as in "It was, she said, closed"."""
    source = governors.speaker(sentence, verb)
    if source is not None and sentence.tree.lemmas[source] in WORDS["first person"]:
        is_said = governors.is_saying(sentence, verb) or sentence.key(verb) == "know"
        return stance if is_said else stance.within(HEDGED, verb)
    if sentence.key(verb) in WORDS["hedging"]:
        return stance.within(HEDGED, verb)
    is_shown = sentence.key(verb) in WORDS["showing"] or sentence.key(verb) == "know"
    return stance if is_shown else stance.within(REPORTED, verb, source)


def is_parenthetical(sentence: Sentence, verb: int) -> bool:
    """Whether it is a verb of saying or thinking about the clause that it hangs on."""
    tree, form = sentence.tree, sentence.form(verb)
    if form.subject is None or tree.pos[verb] != "VERB":
        return False
    if any(tree.deps[child] in ("ccomp", "xcomp") for child in tree.children[verb]):
        return False
    key = sentence.key(verb)
    if key in WORDS["believing"] or key in WORDS["hedging"]:
        return form.object is None
    takes_hearer = form.object is None or sentence.is_actor(form.object) or key == "tell"
    return takes_hearer and governors.is_saying(sentence, verb)


def is_a_condition(sentence: Sentence, word: int) -> bool:
    """ "If it rains", "as long as it rains", "had it rained"."""
    tree, form = sentence.tree, sentence.form(word)
    if form.marker is not None:
        marker = form.marker
        words = tree.lemma(marker - 1), tree.lemmas[marker], tree.lemma(marker + 1)
        return words[1] in _IF or words[1:] == ("in", "case") or words[:2] == ("long", "as")
    return _is_inverted(form) and tree.word(form.auxiliaries[0]).lower() in (
        "had",
        "should",
        "were",
    )


def _is_inverted(form: Form) -> bool:
    return (
        bool(form.auxiliaries) and form.subject is not None and form.auxiliaries[0] < form.subject
    )


def _inversion(sentence: Sentence, word: int, form: Form, stance: Stance) -> Stance:
    """A question, or else "had it rained", unless a negative comes first, as in "never had it"."""
    tree = sentence.tree
    if "?" in tree.lemmas[word:]:
        return stance if _asks_for_a_detail(tree, word, form) else stance.within(QUESTIONED, None)
    is_first = form.auxiliaries[0] == tree.first(word)
    return (
        stance.within(CONDITIONAL, None) if is_first and is_a_condition(sentence, word) else stance
    )


def _asks_for_a_detail(tree: Tree, word: int, form: Form) -> bool:
    """ "Why did it close?" takes the closing for granted, and "Why should it?" does not."""
    first = tree.first(word)
    first += tree.tags[first] in ("``", "CC") and first < word
    is_finite = tree.tags[form.auxiliaries[0] if form.auxiliaries else word] in _FINITE
    return is_finite and tree.tags[first] in ("WRB", "WP", "WDT") and tree.pos[word] == "VERB"


def _is_an_order(sentence: Sentence, word: int, form: Form) -> bool:
    tree = sentence.tree
    if tree.tags[word] != "VB" and not (
        form.auxiliaries and tree.tags[form.auxiliaries[0]] == "VB"
    ):
        return False
    if form.marker is not None or any(
        tree.tags[i] in ("MD", "VBD", "VBZ") for i in form.auxiliaries
    ):
        return False
    return tree.deps[word] in ("ROOT", "parataxis", "ccomp") or (
        tree.deps[word] == "conj"
        and sentence.subject(word) is None
        and tree.deps[tree.first_conjunct(word)] == "ROOT"
    )


def _with_modal(sentence: Sentence, word: int, form: Form, stance: Stance) -> Stance:
    """A duty outranks the condition that it has. Otherwise the modal only fills a gap."""
    modal = form.auxiliaries[0]
    lemma = sentence.tree.lemmas[modal]
    if len(form.auxiliaries) == 1 and governors.is_implied(sentence.key(word), lemma):
        return replace(stance, modal=range(modal, modal + 1))
    context = _context_of_modal(sentence, word, form)
    is_own_condition = stance.context == CONDITIONAL and stance.governor in form.adverbials
    if context and (stance.context is None or (is_own_condition and context in DUTIES)):
        return Stance(stance.cues, range(modal, modal + 1), context, None, stance.source, True)
    return replace(stance, modal=range(modal, modal + 1), is_open=True)


def _context_of_modal(sentence: Sentence, word: int, form: Form) -> str | None:
    tree, subject = sentence.tree, sentence.subject(word)
    modal = tree.lemmas[form.auxiliaries[0]].lower()
    is_perfect = any(tree.lemmas[i] == "have" for i in form.auxiliaries)
    if modal == "need":
        return OPTIONAL
    if modal == "would":
        return CONDITIONAL if is_perfect else None
    if modal == "shall":
        is_future = subject is not None and tree.lemmas[subject] in WORDS["first person"]
        return None if is_future else REQUIRED
    if modal in ("must", "should", "ought"):
        return HEDGED if is_perfect and modal == "must" else REQUIRED
    if modal == "may":
        return PERMITTED if not is_perfect and _is_free_to(sentence, word, form) else HEDGED
    is_ability = negation.own_cue(sentence, word) is not None or (
        modal == "can" and subject is not None and sentence.is_actor(subject)
    )
    return HEDGED if modal == "might" or modal in ("can", "could") and not is_ability else None


def _is_free_to(sentence: Sentence, word: int, form: Form) -> bool:
    """ "May" permits where someone, named by their role, can choose to act."""
    tree, clause = sentence.tree, sentence.clauses.get(word)
    if not clause or tree.pos[word] != "VERB" or tree.tags[word] == "VBG":
        return False
    if tree.lemmas[word] in WORDS["happenings"] or clause.sense in SENSES["undergoing"]:
        return False
    agent = clause.roles.get("ARG0")
    doer = agent.head if agent else None if form.is_passive else sentence.subject(word)
    if doer is None or any(
        tree.lemmas[i] in ("well", "soon", "yet", "never") for i in form.adverbs
    ):
        return False
    lemma = tree.lemmas[doer].lower()
    return lemma in ("you", "one", "anyone", "nobody") or lemma in ACTORS
