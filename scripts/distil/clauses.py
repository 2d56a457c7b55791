"""Short sentences and headlines, cut from the clauses of labelled ones.

Long sentences give a tagger many cues. A user's "Court blocks ban" has none but its shape.
"""

import random
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from spacy_srl_ner.annotations.storage import FrameData

from .edits import Labelled, Word

_FINITE = ("VBD", "VBP", "VBZ", "MD")
_SUBJECTS = ("nsubj", "nsubj:pass")
_LINKS = ("punct", "cc", "mark", "conj", "parataxis", "discourse")  # to what is outside a clause
# The chance that a word with this label is dropped, with all below it.
_DROPPED = {
    "acl": 0.6,
    "acl:relcl": 0.75,
    "advcl": 0.7,
    "advmod": 0.4,
    "amod": 0.3,
    "appos": 0.9,
    "conj": 0.5,
    "nmod": 0.5,
    "obl": 0.4,
    "parataxis": 1.0,
}
_NEGATIONS = ("not", "never", "no")
_NOUNS = ("NN", "NNS", "NNP")
_LONGEST = 18


def clause_heads(sentence: Labelled) -> list[int]:
    """The verbs that have a tense, and before them a subject that is no relative pronoun."""
    words = sentence.words
    return [
        i
        for i, word in enumerate(words)
        if word.pos == "VERB"
        and word.dep in ("ROOT", "ccomp", "advcl", "conj", "parataxis")
        and any(s < i and words[s].tag[0] != "W" for s in sentence.children(i, *_SUBJECTS))
        and any(words[j].tag in _FINITE for j in (i, *sentence.children(i, "aux", "aux:pass")))
    ]


def cut_clause(sentence: Labelled, head: int, rng: random.Random) -> Labelled | None:
    """The clause as a sentence without its stop, and without some of its modifiers."""
    words, kept = sentence.words, sentence.subtree(head)
    subject = sentence.children(head, *_SUBJECTS)[0]
    for i in sorted(kept - {head}):
        word = words[i]
        is_link = word.head == head and (word.dep in _LINKS or i < subject)
        is_dropped = rng.random() < _DROPPED.get(word.dep, 0) and word.lemma not in _NEGATIONS
        if i in kept and (is_link or is_dropped):
            kept -= sentence.subtree(i)
    frame = sentence.frame_at(head)
    if not frame or any(a.head not in kept and a.role[3:4].isdigit() for a in frame.arguments):
        return None
    clause = sentence.keep(kept)
    # Stray brackets and commas are what is left of a phrase that was cut badly.
    marks = [w.text for w in clause.words if w.pos == "PUNCT" and w.text != "-"]
    if marks or not 3 <= len(clause.words) <= _LONGEST or clause.words[-1].text == "-":
        return None
    clause.words[-1].is_spaced = False
    first = clause.words[0]
    if first.pos != "PROPN" and first.text.istitle() and first.text != "I":
        first.text = first.text.lower()
    return clause


def add_stop(clause: Labelled) -> None:
    clause.words[-1].is_spaced = False
    clause.insert(len(clause.words), Word(".", ".", "PUNCT", ".", clause.root, "punct", False))


def to_present(clause: Labelled) -> None:
    """Put a simple past in the present, where many verbs look like nouns."""
    verb = clause.words[clause.root]
    subject = clause.children(clause.root, *_SUBJECTS)[0]
    if verb.tag != "VBD" or verb.lemma == "be" or clause.words[subject].tag[:2] != "NN":
        return
    if clause.words[subject].tag.endswith("S") or clause.children(subject, "conj"):
        verb.text, verb.tag = verb.lemma, "VBP"
    else:
        verb.text, verb.tag = _third_person(verb.lemma), "VBZ"


def _third_person(lemma: str) -> str:
    if lemma == "have":
        return "has"
    if re.search(r"[^aeiou]y$", lemma):
        return lemma[:-1] + "ies"
    return lemma + ("es" if re.search(r"(s|x|z|ch|sh|[^aeiou]o)$", lemma) else "s")


def without_articles(clause: Labelled) -> Labelled:
    """As in a headline, which also does without the "was" of a passive."""
    dropped = {i for i, w in enumerate(clause.words) if w.lemma in ("the", "a") and w.dep == "det"}
    if not clause.children(clause.root, "aux"):
        dropped.update(clause.children(clause.root, "aux:pass"))
    leaves = {i for i in dropped if not clause.children(i)}
    return clause.keep(set(range(len(clause.words))) - leaves)


def _is_transitive(sentence: Labelled, frame: FrameData) -> bool:
    """Whether the subject is ARG0 and the object ARG1, and the verb needs nothing else."""
    verb = frame.predicate
    core = [(a.role, [a.head]) for a in frame.arguments if not a.role.startswith("ARGM")]
    wanted = [("ARG0", sentence.children(verb, "nsubj")), ("ARG1", sentence.children(verb, "obj"))]
    is_plain = not sentence.children(verb, "compound:prt", "xcomp", "ccomp", "iobj")
    return core == wanted and is_plain and sentence.words[verb].text.isalpha()


class Substitutes:
    """Words that can stand for others. Each spelling is as likely as any, so most are rare."""

    def __init__(self, sentences: Iterable[Labelled]):
        nouns: defaultdict[str, dict[str, Word]] = defaultdict(dict)
        verbs: defaultdict[str, dict[str, list[tuple[Word, FrameData]]]] = defaultdict(dict)
        for sentence in sentences:
            predicates = {frame.predicate for frame in sentence.frames}
            for i, word in enumerate(sentence.words):
                if i and word.tag in _NOUNS and i not in predicates:
                    nouns[word.tag][word.text] = word
            for frame in sentence.frames:
                word = sentence.words[frame.predicate]
                if word.text.islower() and _is_transitive(sentence, frame):
                    verbs[word.tag].setdefault(word.text, []).append((word, frame))
        self._nouns = {tag: list(words.values()) for tag, words in nouns.items()}
        self._verbs = {tag: list(uses.values()) for tag, uses in verbs.items()}

    def swap_nouns(self, clause: Labelled, rng: random.Random) -> None:
        """Those in subjects and objects. In a modifier, the noun decides the role."""
        for i, word in enumerate(clause.words):
            is_core = word.dep in ("obj", "compound", *_SUBJECTS) and word.tag in self._nouns
            if is_core and not clause.frame_at(i) and rng.random() < 0.6:
                other = rng.choice(self._nouns[word.tag])
                word.text, word.lemma = other.text, other.lemma

    def swap_verb(self, clause: Labelled, rng: random.Random) -> None:
        if found := self._other_verb(clause, rng):
            word, frame = found
            clause.words[frame.predicate] = word
            clause.frames = [f for f in clause.frames if f.predicate != frame.predicate] + [frame]

    def add_verb(self, clause: Labelled, rng: random.Random) -> None:
        """A second verb after the first, which shares its subject and object."""
        root = clause.root
        if not self._other_verb(clause, rng):
            return
        clause.insert(root + 1, replace(clause.words[root], dep="conj"))
        clause.insert(root + 1, Word("and", "CC", "CCONJ", "and", root + 1, "cc"))
        if found := self._other_verb(clause, rng):
            clause.words[root + 2] = replace(found[0], dep="conj")
            clause.frames.append(found[1]._replace(predicate=root + 2))

    def _other_verb(self, clause: Labelled, rng: random.Random) -> tuple[Word, FrameData] | None:
        """The main verb and its frame with another spelling and sense, if it is transitive."""
        word, frame = clause.words[clause.root], clause.frame_at(clause.root)
        if not frame or word.tag not in self._verbs or not _is_transitive(clause, frame):
            return None
        other, use = rng.choice(rng.choice(self._verbs[word.tag]))
        return replace(word, text=other.text, lemma=other.lemma), frame._replace(sense=use.sense)
