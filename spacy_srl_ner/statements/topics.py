"""What a phrase is about: its entity, and a short term to count it by."""

from msgspec.structs import replace

from ..annotations.entities import ID_SEPARATOR
from ..annotations.span_groups import NAME_CLASSES, PlacedEntity
from .en import WORDS
from .phrases import bare, members
from .sentence import Sentence
from .signs import sign_of_verb
from .tree import Tree
from .value import Value

_SIGNS = dict.fromkeys(WORDS["less"], -1) | dict.fromkeys(WORDS["more"], 1)
_TRANSPARENT, _PARTITIVES = WORDS["transparent"] | _SIGNS.keys(), WORDS["partitives"]
_LINKS = {
    **dict.fromkeys(("treatment", "pretreatment", "therapy", "stimulation"), "with"),
    **dict.fromkeys(("mutation", "increase", "decrease", "reduction", "deficiency"), "in"),
    "exposure": "to",
}
_AMOUNTS, _WITHOUT_IT, _TOGETHER = WORDS["amount labels"], WORDS["without it"], WORDS["together"]
_NOT_IN_A_TERM = frozenset({"det", "det:predet", "nummod", "nmod:desc", "case", "cc:preconj"})
_IN_A_NAME = frozenset({"flat", "goeswith", "nummod", "compound", "fixed"})
_OWNERS = {"my": "I", "our": "we", "his": "he", "her": "she", "their": "they", "its": "it"}
_OWNERS |= {"your": "you", "'s": "we"}  # as in "let's"


class Topic(Value, frozen=True):
    words: range
    entity: PlacedEntity
    cue: int | None = None  # as in "expression of MDM2 but not BAX"
    sign: int = 1  # -1 where the phrase is less of its entity, as in "loss of PTEN"


def topics(sentence: Sentence, phrase: range, head: int) -> list[Topic]:
    """One for "knockdown of TP53", two for "knockdown of TP53 and MDM2", or none."""
    tree, named = sentence.tree, sentence.entities.get(head)
    noun = tree.lemmas[head].lower()
    children = [child for child in tree.children[head] if child in phrase]
    if found := children and (_lacking(sentence, children) or _together(sentence, phrase, head)):
        return found
    if named and named[1].label not in _AMOUNTS:
        return [Topic(*named, sign=-1 if children and _is_lessened(tree, children) else 1)]
    found = _in_apposition(sentence, phrase, children)
    if not found and (
        noun in _TRANSPARENT or noun.endswith(("ylation", "ination")) or _is_a_share(tree, head)
    ):
        sign = _SIGNS.get(noun, 1)
        found = [
            replace(topic, sign=topic.sign * sign)
            for topic in _of_complement(sentence, phrase, children, _LINKS.get(noun))
        ]
    if found and _is_lessened(tree, children):
        found = [replace(topic, sign=-topic.sign) for topic in found]
    return found or ([Topic(*named)] if named else [])


def _is_lessened(tree: Tree, children: list[int]) -> bool:
    """By "low", or by a participle such as "reduced" that no hyphen gives an agent."""
    for child in children:
        if tree.deps[child] == "amod" and not tree.touches_next(child - 1):
            lemma = tree.lemmas[child].lower()
            stems = lemma, lemma.removesuffix("d"), lemma.removesuffix("ed")
            if lemma in WORDS["lessened"] or -1 in map(sign_of_verb, stems):
                return True
    return False


def of_gerund(sentence: Sentence, phrase: range, head: int) -> list[Topic]:
    """ "Silencing TP53" is less of TP53."""
    tree, thing = sentence.tree, sentence.form(head).object
    sign = tree.tags[head] == "VBG" and sign_of_verb(tree.lemmas[head].lower())
    if not sign or thing is None:
        return []
    return [replace(own, sign=own.sign * sign) for own in _listed(sentence, phrase, thing)]


def _marker(tree: Tree, word: int) -> str:
    return "" if (marker := tree.child(word, "case")) is None else tree.lemmas[marker]


def _lacking(sentence: Sentence, children: list[int]) -> list[Topic]:
    """ "PTEN-deficient cells" and "PTEN knockout mice" are about having less of it."""
    tree = sentence.tree
    for child in children:
        if tree.lemmas[child] in _WITHOUT_IT and child < tree.heads[child]:
            before = child - 1 - (child > 1 and tree.tags[child - 1] == "HYPH")
            if (named := sentence.entities.get(before)) and child not in named[0]:
                return [Topic(*named, sign=-1)]
    return []


def _together(sentence: Sentence, phrase: range, head: int) -> list[Topic]:
    """ "A plus B", "A in combination with B" and "the combination of A and B" are one entity."""
    tree, entities = sentence.tree, sentence.entities
    is_named = head in entities
    if not is_named and tree.lemmas[head] not in _TOGETHER:
        return []
    members = [head] if is_named else []
    for child in tree.children[head]:
        if child <= head or child not in phrase or (is_named and child in entities[head][0]):
            continue  # the last is a "+" inside one name
        if not is_named and _marker(tree, child) in ("of", "with"):
            members += [child, *(c for c in tree.children[child] if tree.deps[c] == "conj")]
        elif tree.lemmas[tree.first(child)] in ("plus", "+"):
            members.append(child)
        elif tree.lemmas[child] in _TOGETHER or tree.lemmas[child] == "combine":
            members += [c for c in tree.children[child] if _marker(tree, c) == "with"]
    named = [entities[member] for member in members if member in entities]
    if len(named) < max(len(members), 2) or len({entity.label for _, entity in named}) > 1:
        return []
    words = range(named[0][0].start, named[-1][0].stop)
    start, end = named[0][1].start, named[-1][1].end
    identifiers = [entity.kb_id for _, entity in named]
    text = tree.text[start - tree.origin : end - tree.origin]
    kb_id = ID_SEPARATOR.join(identifiers) if all(identifiers) else ""
    whole = PlacedEntity(start, end, text, named[0][1].label, kb_id, None, True)
    return [Topic(words, whole)] if words and whole.label not in NAME_CLASSES else []


def _in_apposition(sentence: Sentence, phrase: range, children: list[int]) -> list[Topic]:
    """ "The kinase (AMPK)", "the inhibitor gefitinib" and "drugs such as aspirin"."""
    tree = sentence.tree
    for child in children:
        is_example = tree.deps[child] == "nmod" and _marker(tree, child) in ("such", "include")
        if is_example or (tree.deps[child] in ("appos", "flat") and child in sentence.entities):
            return _listed(sentence, phrase, child)
    return []


def _of_complement(
    sentence: Sentence, phrase: range, children: list[int], link: str | None
) -> list[Topic]:
    """In "AMPK phosphorylation of ULK1", it is the phrase after the noun that counts."""
    tree = sentence.tree
    for child in reversed(children):
        dep = tree.deps[child]
        is_linked = dep == "nmod" and tree.lemmas[tree.first(child)] in ("of", link)
        is_before = dep in ("compound", "nmod:poss") or (
            dep == "amod" and child in sentence.entities
        )
        if (is_linked or is_before) and (found := _listed(sentence, phrase, child)):
            return found
    return []


def _listed(sentence: Sentence, phrase: range, head: int) -> list[Topic]:
    whole = sentence.tree.subtree(head)
    words = bare(sentence.tree, range(max(whole.start, phrase.start), min(whole.stop, phrase.stop)))
    return [
        topic if member.cue is None else replace(topic, cue=member.cue)
        for member in (members(sentence, words, head) if head in words else ())
        for topic in topics(sentence, member.words, member.head)
    ]


def _is_a_share(tree: Tree, head: int) -> bool:
    """Whether it only counts what follows "of", as "some", "half" and "thousands" do."""
    return (
        tree.pos[head] in ("NUM", "DET", "PRON", "ADJ", "SYM") or tree.lemmas[head] in _PARTITIVES
    )


def term(tree: Tree, phrase: range, head: int) -> tuple[str, int]:
    """The noun with the words that classify it, or the whole name; and its head."""
    if len(phrase) == 1 and tree.pos[head] not in ("PRON", "DET"):
        return tree.wording(phrase), head
    while _is_a_share(tree, head) and (counted := _of_phrase(tree, phrase, head)) is not None:
        phrase, head = range(tree.first(counted) + 1, phrase.stop), counted
    pos = tree.pos[head]
    if pos == "PRON" or pos == "DET":
        lemma = tree.lemmas[head]
        return _OWNERS.get(lemma, lemma), head
    start, stop = head, head + 1
    for child in reversed(tree.children[head]):
        if child > head:
            continue
        is_amount = tree.deps[child] == "nummod" and pos in ("SYM", "NUM")
        if child < phrase.start or (tree.deps[child] in _NOT_IN_A_TERM and not is_amount):
            break
        if tree.tags[child] in ("PRP$", "WP$", "``", "-LRB-"):
            break
        start = max(tree.first(child), phrase.start)
    while start < head and (tree.deps[start] == "det" or tree.tags[start] == "PRP$"):
        start += 1  # those of a possessor: "the firm's profits"
    for child in tree.children[head]:
        if child >= stop and child in phrase and _continues_a_name(tree, head, child, stop):
            stop = min(_end_of_name(tree, child), phrase.stop)
    return tree.wording(tree.trimmed(range(start, stop)) or range(head, head + 1)), head


def _of_phrase(tree: Tree, phrase: range, head: int) -> int | None:
    for child in tree.children[head]:
        if head < child < phrase.stop and tree.deps[child] in ("nmod", "obl"):
            return child if tree.lemmas[tree.first(child)] == "of" else None
    return None


def _continues_a_name(tree: Tree, head: int, child: int, stop: int) -> bool:
    """ "Maria Lopez", "$5 million", "the Bank of England", and a list that stays whole."""
    dep, first = tree.deps[child], tree.first(child)
    if dep in _IN_A_NAME or dep == "conj":
        return first <= stop + 1
    if dep != "nmod" or first != stop or tree.pos[head] != "PROPN":
        return False
    if tree.child(head, "flat") is not None:
        return False  # a person, as in "Maria Lopez of Dayton"
    return tree.pos[child] == "PROPN" and tree.lemmas[first] in ("of", "for")


def _end_of_name(tree: Tree, head: int) -> int:
    stop = head + 1
    for child in tree.children[head]:
        if child >= stop and _continues_a_name(tree, head, child, stop):
            stop = _end_of_name(tree, child)
    return stop
