"""The words that negate a clause or a phrase.

A cue is a word's position. Two cues cancel ("did not fail to"), and since they are kept in a set, a
word that two rules both find counts once.
"""

from .en import WORDS
from .sentence import Sentence
from .tree import Tree

Cues = frozenset[int]
NO_CUES: Cues = frozenset()

_NEGATORS, _NOT_NEGATING = WORDS["negators"], WORDS["not negating"]
_PRONOUNS, _DETERMINERS = WORDS["negative pronouns"], WORDS["negative determiners"]
_OPENERS = _PRONOUNS | _DETERMINERS | {"not"}
_NO_DENIAL = WORDS["after a no that denies nothing"]
_MISSING, _SCALING = WORDS["narrowly missing"], WORDS["scaling"]
_ADVERBS = _NEGATORS | _MISSING | {"nowhere", "long", "longer", "more"}
_BEFORE_NO = frozenset({"almost", "virtually", "absolutely", "essentially", "little", "few", "or"})


def is_odd(cues: Cues) -> bool:
    return len(cues) % 2 == 1


def spent(cues: Cues) -> Cues:
    """The same cues, so that no rule counts them again, but no longer negating."""
    return cues | {-len(cues)} if is_odd(cues) else cues


def of_phrase(tree: Tree, phrase: range) -> int | None:
    """The cue of "no drug", "none of them", "zero patients" or "not a single firm"."""
    lemmas, word = tree.lemmas, phrase.start
    while (lemmas[word] in _BEFORE_NO or tree.tags[word] == "``") and word + 1 in phrase:
        word += 1
    if (lemma := lemmas[word]) not in _OPENERS:
        return None
    following = tree.lemma(word + 1)
    if lemma in _PRONOUNS:
        is_excepting = following in ("but", "short", "less", "more") or following == "other"
        return None if is_excepting and word + 1 in phrase else word
    if word + 1 not in phrase or following in _NOT_NEGATING:
        return None
    if following in _NO_DENIAL and (tree.lemma(word + 2) == "than" or tree.pos[word + 1] == "NOUN"):
        return None
    is_in_a_word = tree.touches_next(word) and tree.lemma(word + 2) != "one"  # "no-fly", "No.1"
    is_counting = lemma != "zero" or tree.tags[tree.heads[word]] == "NNS"  # not "zero tolerance"
    return None if is_in_a_word or not is_counting else word


def of_argument(tree: Tree, head: int) -> int | None:
    """As `of_phrase`, for a word's subtree after any preposition."""
    first = tree.first(head)
    first += first < head and tree.deps[first] == "case"
    return of_phrase(tree, range(first, head + 1 + (tree.lemma(head + 1) in ("but", "short"))))


def own_cue(sentence: Sentence, word: int) -> int | None:
    """The cue among a clause's adverbs and adverbials. Several only agree with each other."""
    tree, form = sentence.tree, sentence.form(word)
    for adverb in form.adverbs:
        if tree.lemmas[adverb] in _ADVERBS and (cue := _adverb(tree, adverb, word)) is not None:
            return cue
    for phrase in form.adverbials:
        if tree.deps[phrase] == "obl" and (cue := _negative_adverbial(tree, phrase)) is not None:
            return cue
    clause = sentence.clauses.get(word)
    if clause and (part := clause.roles.get("ARGM-NEG")) and tree.deps[word] != "conj":
        # The parser may have hung it on a neighbour.
        is_before = part.head < word and tree.lemmas[part.head] in _NEGATORS
        return _adverb(tree, part.head, word) if is_before else None
    return None


def _adverb(tree: Tree, adverb: int, word: int) -> int | None:
    lemma, following = tree.lemmas[adverb], tree.lemma(adverb + 1)
    if lemma in _MISSING:
        is_missed = adverb == word - 1 and tree.pos[word] == "VERB"
        return adverb if is_missed and tree.lemmas[word] not in _SCALING else None
    if lemma not in _NEGATORS and lemma != "nowhere":
        is_no_longer = tree.lemma(adverb - 1) == "no" and following != "than"
        return adverb - 1 if is_no_longer else None
    if following in _NOT_NEGATING:  # "not only", though "cannot just leave" is negated
        return adverb if following != "only" and tree.tags[adverb - 1] == "MD" else None
    is_idle = tree.lemma(adverb - 1) == "or" or (following, tree.lemma(adverb + 2)) == (
        "help",
        "but",
    )
    return None if is_idle else adverb


def _negative_adverbial(tree: Tree, head: int) -> int | None:
    """As in "at no time" and "to nobody", but not in "for no reason" or "cut it to nothing"."""
    first = tree.first(head)
    if first == head or tree.lemmas[first + 1] not in _OPENERS or tree.lemmas[head] == "nothing":
        return None
    is_circumstance = tree.lemmas[first] in ("for", "with", "despite", "of")
    is_free = tree.lemmas[head] in ("cost", "charge", "avail")
    return None if is_circumstance or is_free else of_argument(tree, head)


def of_arguments(sentence: Sentence, word: int) -> Cues:
    """Those of a negative subject or object, which reach a clause's complements too."""
    heads = sentence.subject(word), sentence.form(word).object
    for head in heads:
        if head is not None and (cue := of_argument(sentence.tree, head)) is not None:
            return frozenset({cue})
    return NO_CUES


def of_noun(tree: Tree, noun: int) -> int | None:
    """The cue of "no further activation", "without activation" or "lack of activation"."""
    first, head = tree.first(noun), tree.heads[noun]
    if tree.deps[first] == "case" and tree.lemmas[first] == "without":
        return first
    if tree.lemmas[head] in WORDS["lacking"] and tree.lemmas[first] == "of":
        return head
    return of_argument(tree, noun) if first < noun else None
