"""Frames for what is said without a verb: appositions, titles, "cisplatin-induced apoptosis"."""

from ..annotations.storage import FORMAT_VERSION
from .en import ACTORS, WORDS
from .sentence import Clause, Sentence
from .tree import Tree

BE = "be.01"
RULE_SCORE = 0.75  # of a frame or an argument that no model has scored

_NOUNS = ("NOUN", "PROPN")
_SENSES = {"drive": "drive.02", "lead": "lead.02", "catalyse": "catalyze.01"}


def descriptions(sentence: Sentence) -> list[Clause]:
    """Clauses of be.01, whose predicate is the description's head."""
    tree, found = sentence.tree, []
    for word, dep in enumerate(tree.deps):
        if dep == "appos":
            pair = _apposition(sentence, tree.heads[word], word)
        elif dep == "nmod:desc":
            pair = _title(tree, tree.heads[word], word)
        else:
            continue
        if pair and all(words for words, _ in pair):
            name, description = pair
            found.append(inferred_clause(tree, description[1], BE, ARG1=name, ARG2=description))
            found[-1].relation, found[-1].is_presupposed = "is", True
    return found


Phrase = tuple[range, int]  # with its head


def _apposition(sentence: Sentence, first: int, second: int) -> tuple[Phrase, Phrase] | None:
    """ "Maria Lopez, the mayor of Dayton" or "the mayor, Maria Lopez", but not "Dayton, Ohio"."""
    tree = sentence.tree
    if second < first or tree.pos[first] not in _NOUNS or tree.pos[second] not in _NOUNS:
        return None
    opening = tree.first(second)
    if tree.tags[opening] == "-LRB-" or tree.lemmas[opening] == ":":
        return None
    left = tree.noun_phrase(first, opening), first
    right = tree.noun_phrase(second, len(tree.heads)), second
    is_described = [_is_a_description(sentence, *phrase) for phrase in (left, right)]
    if is_described[1] and (not is_described[0] or tree.deps[right[0].start] == "det"):
        return left, right
    is_named = not is_described[1] and (
        tree.pos[first] == "NOUN" or tree.deps[right[0][0]] != "det"
    )
    return (right, left) if is_described[0] and is_named else None


def _is_a_description(sentence: Sentence, words: range, head: int) -> bool:
    tree = sentence.tree
    if tree.pos[head] == "NOUN":
        return head not in sentence.entities
    return tree.lemmas[head].lower() in ACTORS and tree.child(head, "flat") is None


def _title(tree: Tree, name: int, title: int) -> tuple[Phrase, Phrase] | None:
    """ "Prime Minister David Cameron", but not "Mr Cameron"."""
    if title > name or tree.lemmas[title].lower().rstrip(".") in WORDS["forms of address"]:
        return None
    words = tree.noun_phrase(name, len(tree.heads))
    start = tree.last(title) + 1
    stop = max([name, *(i for i in tree.children[name] if tree.deps[i] == "flat")]) + 1
    return (range(start, stop), name), (tree.trimmed(range(words.start, start)), title)


def add_compounds(sentence: Sentence) -> None:
    """Where the labeler has no frame for "drug-induced", or one that lacks a side."""
    tree = sentence.tree
    for hyphen in range(1, len(tree.tags) - 2):
        word = hyphen + 1
        if tree.tags[hyphen] != "HYPH" or not tree.tags[word].startswith(("VB", "JJ")):
            continue
        lemma, known = _participle(tree, word), sentence.clauses.get(word)
        if not lemma or not tree.touches_next(hyphen - 1) or tree.pos[hyphen - 1] not in _NOUNS:
            continue
        noun = tree.heads[tree.first_conjunct(word)]
        start, head = _suspended(sentence, hyphen - 1)
        is_whole = known and "ARG0" in known.roles and "ARG1" in known.roles
        if (is_whole and head == hyphen - 1) or noun <= word:
            continue
        if head == hyphen - 1:
            start = min(start, max(tree.first(word), tree.first(head)))
        if tree.lemmas[start] != "non" and tree.pos[noun] in _NOUNS:
            patient = range(word + 1, tree.noun_phrase(noun, len(tree.heads)).stop)
            sentence.clauses[word] = inferred_clause(
                tree,
                word,
                _SENSES.get(lemma, f"{lemma}.01"),
                ARG0=(range(start, hyphen), head),
                ARG1=(patient, noun),
            )


def _suspended(sentence: Sentence, last: int) -> tuple[int, int]:
    """The start and the first head of "cocaine- and amphetamine", which become a list."""
    tree, head = sentence.tree, last
    while True:
        start = joint = named[0].start if (named := sentence.entities.get(head)) else head
        while tree.lemma(joint - 1) in ("and", "or", ",", "but", "not"):
            joint -= 1
        is_apart = joint > 1 and tree.tags[joint - 1] == "HYPH" and tree.touches_next(joint - 2)
        if joint == start or not (is_apart or joint and tree.word(joint - 1).endswith("-")):
            return start, head
        first = joint - 1 - is_apart
        tree.heads[first], tree.deps[first] = last + 2, "compound"
        for word in range(first + 1, head):
            tree.heads[word] = first if word < joint else head
            tree.deps[word] = "punct" if word < joint else "cc" if word < start else "compound"
        tree.heads[head], tree.deps[head] = first, "conj"
        tree.tags[joint - 1] = "NFP" if is_apart else tree.tags[joint - 1]
        tree.link()
        head = first


def _participle(tree: Tree, word: int) -> str | None:
    """Its verb, if the first half is its agent. That of "Leeds-based" or "hand-made" is not."""
    spelling, verbs = tree.word(word).lower(), WORDS["participles after their agent"]
    stems = tree.lemmas[word], spelling.removesuffix("d"), spelling.removesuffix("ed")
    is_past = tree.tags[word] in ("VBN", "VBD") or spelling.endswith("ed")
    return next((stem for stem in stems if stem in verbs), None) if is_past else None


def inferred_clause(tree: Tree, at: int, sense: str, **roles: Phrase) -> Clause:
    start = tree.starts[at]
    arguments = [
        (
            role,
            tree.starts[words.start] - start,
            tree.ends[words[-1]] - start,
            tree.starts[head] - start,
            RULE_SCORE,
        )
        for role, (words, head) in roles.items()
    ]
    text = tree.text[start : tree.ends[at]]
    record = FORMAT_VERSION, text, sense, RULE_SCORE, RULE_SCORE, arguments
    clause = Clause(tree, at, tree.origin + start, record)
    clause.is_inferred = True
    return clause
