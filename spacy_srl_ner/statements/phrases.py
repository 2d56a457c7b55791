"""From an argument to the things that it names: one for each member of a list."""

from collections.abc import Iterator

from msgspec.structs import replace

from . import negation
from .en import WORDS
from .sentence import Sentence
from .tree import Tree
from .value import Value

_JOINTS = frozenset({"cc", "cc:preconj", "punct", "fixed"})
_KEPT_PREPOSITIONS = ("between", "among", "without")
_LISTED = frozenset({"conj", "amod", "compound", "nummod"})


class Member(Value, frozen=True):
    words: range
    head: int
    cue: int | None = None  # the word that excludes it: "no", "neither", the "not" of "but not"
    is_contrast: bool = False  # after "but", where a negated verb no longer holds


def bare(tree: Tree, phrase: range) -> range:
    """Without outer punctuation, the leading preposition and a possessive ending."""
    phrase = tree.trimmed(phrase)
    start, stop = phrase.start, phrase.stop
    if stop - start < 2:
        return phrase
    dep, tag = tree.deps[start], tree.tags[start]
    is_preposition = dep == "case" or (dep == "mark" and tag == "IN" and _has_gerund(tree, start))
    if is_preposition and tree.lemmas[start] not in _KEPT_PREPOSITIONS:
        start += 1
        start += tree.deps[start] == "fixed" and start + 1 < stop
    stop -= tree.tags[stop - 1] == "POS" and stop - 1 > start
    return phrase if stop - start == len(phrase) else tree.trimmed(range(start, stop)) or phrase


def _has_gerund(tree: Tree, marker: int) -> bool:
    return tree.tags[marker + 1] == "VBG"


def members(sentence: Sentence, phrase: range, head: int) -> list[Member]:
    """The members of a noun phrase's list, or else the phrase alone, less any aside after it."""
    tree = sentence.tree
    later = "conj" in tree.deps[head + 1 : phrase.stop] and list(_conjuncts(sentence, phrase, head))
    if not later:
        words = without_aside(sentence, phrase, head)
        return [Member(words, head, negation.of_phrase(tree, words))]
    edges = [phrase.start, *(max(tree.first(word), head + 1) for word in later), phrase.stop]
    found: list[Member] = []
    for word, start, stop in zip([head, *later], edges, edges[1:], strict=False):
        if start <= word < stop:
            found.append(_member(sentence, range(start, stop), word, found))
    return found or [Member(phrase, head)]


def _conjuncts(sentence: Sentence, phrase: range, head: int) -> Iterator[int]:
    tree, previous = sentence.tree, head
    if tree.lemmas[phrase.start] in ("between", "among"):
        return
    for word in range(head + 1, phrase.stop):
        if tree.deps[word] != "conj" or tree.pos[word] == "VERB":
            continue
        if sentence.form(word).subject is not None or sentence.form(word).auxiliaries:
            continue
        if tree.heads[word] in (head, previous) or tree.heads[word] not in phrase:
            if not _are_one(sentence, previous, word):
                yield word
            previous = word


def _are_one(sentence: Sentence, left: int, right: int) -> bool:
    """A name, a fixed pair, a range of numbers, or two drugs that are given together."""
    tree, named = sentence.tree, sentence.entities.get(left)
    if named and right in named[0]:
        return True
    joint = tree.lemmas[tree.first(right)]
    if joint in ("plus", "+", "&") or (tree.pos[left] == tree.pos[right] == "NUM" and joint != ","):
        return True
    pair = f"{tree.lemmas[left]}+{tree.lemmas[right]}".lower()
    return right == left + 2 and pair in WORDS["fixed pairs"]


def _member(sentence: Sentence, words: range, head: int, earlier: list[Member]) -> Member:
    tree, start = sentence.tree, words.start
    while start < head and (
        tree.deps[start] in _JOINTS
        and tree.tags[start] != "``"
        or _is_a_joining_adverb(tree, start)
    ):
        start += 1
    joint = {tree.lemmas[i]: i for i in range(words.start, start)}
    words = bare(tree, range(start, words.stop)) or range(head, head + 1)
    words = without_aside(sentence, words, head)
    cue = negation.of_phrase(tree, words)
    if cue is None and not ("only" in joint or "just" in joint or "also" in joint):
        excluding = ("not", "neither", "nor", "instead", *(("rather",) if "than" in joint else ()))
        cue = next((joint[word] for word in excluding if word in joint), None)
    if cue is None and earlier and "but" not in joint:
        # "No coal or iron" excludes both, and "no coal and some iron" does not.
        is_fresh = "and" in joint and tree.lemmas[earlier[-1].words.start] == "no"
        cue = None if is_fresh else earlier[-1].cue
    return Member(words, head, cue, "but" in joint and cue is None and "also" not in joint)


def _is_a_joining_adverb(tree: Tree, word: int) -> bool:
    is_adverb = tree.lemmas[word] in ("not", "also", "rather", "instead", "even", "then")
    return is_adverb or (tree.lemmas[word] in ("only", "just") and tree.lemma(word - 1) == "not")


def without_aside(sentence: Sentence, phrase: range, head: int) -> range:
    """Up to the comma or dash that opens an apposition, a relative clause or a remark."""
    tree, depth = sentence.tree, 0
    tags = tree.tags[head + 1 : phrase.stop]
    if "," not in tags and ":" not in tags:
        return phrase
    for word, tag in enumerate(tags, head + 1):
        depth += (tag == "-LRB-") - (tag == "-RRB-")
        if tag in (",", ":") and depth <= 0 and word not in sentence.entities:
            above = tree.heads[word]
            is_inside = tree.deps[above] in _LISTED and above != head or tree.lemmas[word] == "/"
            if not is_inside and not (tree.pos[word - 1] == "NUM" == tree.pos[above]):
                return tree.trimmed(range(phrase.start, word)) or phrase
    return phrase


def excluded_after(sentence: Sentence, phrase: range) -> list[Member]:
    """The "but not COX-2" that a labeler left outside "COX-1"."""
    tree = sentence.tree
    word = phrase.stop + (tree.lemma(phrase.stop) == ",")
    word += tree.lemma(word) in ("but", "and")
    if word == phrase.stop or tree.lemma(word) != "not":
        return []
    head = tree.heads[word]
    if (
        head < word
        or tree.pos[head] not in ("NOUN", "PROPN")
        or tree.child(head, "cop") is not None
    ):
        return []
    if tree.lemma(word + 1) in WORDS["not negating"]:
        return []
    words = bare(tree, range(word + 1, tree.last(head) + 1))
    return [replace(member, cue=word) for member in members(sentence, words, head)]
