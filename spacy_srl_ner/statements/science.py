"""Frames for the ways in which science joins two entities without a verb between them."""

from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from ..annotations.span_groups import NAME_CLASSES
from .en import WORDS
from .sentence import Clause, Part, Sentence
from .signs import AGENT_NOUNS, DISEASE
from .topics import topics
from .tree import Tree
from .verbless import Phrase, inferred_clause

_LINKS = dict(pair.split(":") for pair in WORDS["links"])
_CAUSING = ("due", "owing", "secondary", "attributable")
_JOINING = WORDS["treating"].union(AGENT_NOUNS, _LINKS, _CAUSING, ["receive"])
_EXAMPLES = ("such", "include", "like")
_NUMBERED = ("ARG0", "ARG1", "ARG2", "ARG3", "ARG4")


def joining_clauses(sentence: Sentence) -> list[Clause]:
    """For a sentence with at least two entities."""
    tree, found = sentence.tree, list[Clause]()
    for word, lemma in enumerate(tree.lemmas):
        if lemma not in _JOINING and tree.deps[word] != "csubj":
            continue
        if lemma in AGENT_NOUNS and word not in sentence.entities:
            found += _agent_noun(sentence, word)
        elif lemma in _LINKS and word not in sentence.clauses:
            found += _link(sentence, word)
        elif lemma in _CAUSING and tree.lemma(word + 1) == "to":
            found += _due_to(sentence, word)
        elif lemma in WORDS["treating"] and word in sentence.clauses:
            found += _treatment(sentence, sentence.clauses[word])
        elif lemma == "receive" and word in sentence.clauses:
            _about_the_condition(sentence, sentence.clauses[word], "ARG0")
        elif tree.deps[word] == "csubj" and tree.heads[word] in sentence.clauses:
            _gerund(sentence, sentence.clauses[tree.heads[word]])
    return found


def _phrase(tree: Tree, head: int, stop: int | None = None) -> Phrase:
    return tree.noun_phrase(head, len(tree.heads) if stop is None else stop), head


def _child_after(tree: Tree, word: int, *prepositions: str) -> int | None:
    for child in tree.children[word]:
        if child > word and tree.lemmas[_opener(tree, child)] in prepositions:
            return child
    return None


def _opener(tree: Tree, head: int) -> int:
    first = tree.first(head)
    return first + (tree.deps[first] == "punct" and first < head)


def _agent_noun(sentence: Sentence, noun: int) -> Iterator[Clause]:
    """ "The MEK inhibitor trametinib", "olaparib, an inhibitor of PARP1", "X is a Y agonist"."""
    tree = sentence.tree
    before = [c for c in tree.children[noun] if c < noun and tree.deps[c] == "compound"]
    start = tree.first(before[0]) if before else noun
    if (named := next((i for i in range(start, noun) if i in sentence.entities), None)) is not None:
        words = range(named, noun - (tree.tags[noun - 1] == "HYPH"))
        if "conj" not in tree.deps[words.start : words.stop]:
            words = sentence.entities[named][0]  # the EGFR of "an EGFR kinase inhibitor"
        target = words, tree.top(words, named)
    elif (head := _child_after(tree, noun, "of")) is not None:
        target = _phrase(tree, head)
    else:
        return
    is_acted_on = any(own.entity.label not in NAME_CLASSES for own in topics(sentence, *target))
    if is_acted_on and (agent := _bearer(sentence, noun)):
        clause = inferred_clause(
            tree, noun, AGENT_NOUNS[tree.lemmas[noun]], ARG0=agent, ARG1=target
        )
        clause.relation = f"is {tree.lemmas[noun]} of"
        clause.is_presupposed = tree.child(noun, "cop") is None
        yield clause


def _bearer(sentence: Sentence, noun: int) -> Phrase | None:
    """The entity that a noun describes."""
    tree, above = sentence.tree, sentence.tree.heads[noun]
    if tree.child(noun, "cop") is not None and (subject := sentence.subject(noun)) is not None:
        found = [_phrase(tree, tree.antecedent(subject), noun)]
    elif tree.deps[noun] == "appos":
        found = [_phrase(tree, above, tree.first(noun))]
    elif tree.deps[noun] in ("compound", "nmod:desc") and above > noun:
        found = [(range(noun + 1, _phrase(tree, above)[0].stop), above)]
    else:
        found = [
            _phrase(tree, child)
            for child in tree.children[noun]
            if child > noun
            if tree.deps[child] in ("appos", "flat")
            or tree.lemmas[_opener(tree, child)] in _EXAMPLES
        ]
    return next((phrase for phrase in found if phrase[1] in sentence.entities), None)


def _link(sentence: Sentence, noun: int) -> Iterator[Clause]:
    """ "A link between A and B", where the labeler gave the noun no frame."""
    tree = sentence.tree
    if (head := _child_after(tree, noun, "between")) is not None and (pair := _two(tree, head)):
        clause = inferred_clause(tree, noun, _LINKS[tree.lemmas[noun]], ARG0=pair[0], ARG1=pair[1])
        clause.relation = f"has {tree.lemmas[noun]} with"
        yield clause


def _two(tree: Tree, first: int) -> tuple[Phrase, Phrase] | None:
    second = tree.child(first, "conj")
    if second is None or "NUM" in (tree.pos[first], tree.pos[second]):
        return None
    start = tree.first(second)
    while start < second and tree.deps[start] in ("cc", "punct"):
        start += 1
    return _phrase(tree, first, tree.first(second)), (range(start, tree.last(second) + 1), second)


def split_between(sentence: Sentence, clause: Clause) -> None:
    """The two sides of a noun's "between A and B", which a frame has as one argument."""
    tree, parts = sentence.tree, [part for part in clause.parts if part.role in _NUMBERED]
    is_between = len(parts) == 1 and tree.lemmas[parts[0].words.start] == "between"
    if is_between and (pair := _two(tree, parts[0].head)):
        clause.remove(parts[0])
        for role, (words, head) in zip(_NUMBERED, pair, strict=False):
            clause.add(Part(role, words, head, parts[0].score))
        clause.relation = f"has {tree.lemmas[clause.at]} with"


def _due_to(sentence: Sentence, word: int) -> Iterator[Clause]:
    """ "Hepatitis due to isoniazid", "it was due to isoniazid", "developed it due to isoniazid"."""
    tree = sentence.tree
    top = tree.heads[word] if tree.deps[word] == "case" else word
    cause = top if top != word else _child_after(tree, word, "to")
    above = tree.heads[top]
    if cause is None or cause < word:
        return
    if tree.child(top, "cop") is not None:
        effect, above = sentence.subject(top), top
    elif tree.pos[above] == "VERB":
        effect = sentence.form(above).object or sentence.subject(above)
    else:
        effect = above
    if effect is not None and effect < word:
        sides = {"ARG0": _phrase(tree, cause), "ARG1": _phrase(tree, tree.antecedent(effect), word)}
        if all(topics(sentence, *side) for side in sides.values()):
            clause = inferred_clause(tree, word, "cause.01", **sides)
            clause.top, clause.relation = above, "causes"
            yield clause


def _treatment(sentence: Sentence, clause: Clause) -> Iterator[Clause]:
    """In "patients with asthma were treated with budesonide", the drug treats the disease."""
    tree, patient = sentence.tree, clause.roles.get("ARG1")
    if patient and (head := _child_after(tree, patient.head, "with")) in patient.words:
        patient = _without_the_drug(sentence, clause, patient, head)
    means = [p for p in clause.parts if p is not patient and tree.lemmas[p.words.start] == "with"]
    if not (patient and means and topics(sentence, means[-1].words, means[-1].head)):
        return
    *earlier, drug = means
    if earlier and earlier[0].words.start == patient.words.stop:
        clause.remove(patient)
        clause.remove(earlier[0])
        words = range(patient.words.start, earlier[0].words.stop)
        clause.add(replace(patient, words=words, head=earlier[0].head))
    else:
        _about_the_condition(sentence, clause, "ARG1")
    patient = clause.roles["ARG1"]
    if "ARG0" in clause.roles:
        sides = {"ARG0": (drug.words, drug.head), "ARG1": (patient.words, patient.head)}
        own = inferred_clause(tree, clause.at, clause.sense, **sides)
        own.remove(own.roles["ARG1"])  # it has lost the head that it is about
        own.add(patient)
        own.relation = "treats"
        yield own
    else:
        clause.remove(drug)
        clause.add(replace(drug, role="ARG0"))


def _without_the_drug(sentence: Sentence, clause: Clause, patient: Part, head: Any) -> Part:
    """The labeler may leave it in the patient, as it rightly does a disease."""
    named, start = sentence.entities.get(head), sentence.tree.first(head)
    if not named or named[1].label.casefold() == DISEASE or patient.words.start < clause.at:
        return patient
    clause.remove(patient)
    clause.add(Part("ARG2", range(start, patient.words.stop), head, patient.score))
    clause.add(patient := replace(patient, words=range(patient.words.start, start)))
    return patient


def _gerund(sentence: Sentence, clause: Clause) -> None:
    """The two subjects that the labeler may see in "Blocking EGFR reduces it" are one."""
    tree, agents = sentence.tree, [part for part in clause.parts if part.role == "ARG0"]
    if len(agents) != 2 or tree.tags[word := agents[0].head] != "VBG":
        return
    if agents[1].words.start == word + 1 and agents[1].head in sentence.entities:
        tree.heads[word], tree.deps[word] = agents[1].head, "amod"
        tree.link()
        clause.remove(agents[1])
        clause.remove(agents[0])
        clause.add(replace(agents[1], words=range(word, agents[1].words.stop)))


def _about_the_condition(sentence: Sentence, clause: Clause, role: str) -> None:
    """Those who are treated stand for what they have: "women with asthma", "asthma patients"."""
    tree, part = sentence.tree, clause.roles.get(role)
    if part and tree.lemmas[part.head].lower() in WORDS["treated"]:
        children = (_child_after(tree, part.head, "with"), tree.child(part.head, "compound"))
        for child in children:
            if child is not None and child in part.words and child in sentence.entities:
                clause.remove(part)
                clause.add(replace(part, head=child))
                return
