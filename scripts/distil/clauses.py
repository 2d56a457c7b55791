"""Short sentences and headlines, cut from the clauses of labelled ones.

Long sentences give a tagger many cues. A user's "Court blocks ban" has none but its shape.
"""

import random
import re

from ..names.marked import UNKNOWN
from .edits import Labelled, Word

_FINITE = ("VBD", "VBP", "VBZ", "MD")
SUBJECTS = ("nsubj", "nsubj:pass")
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
_LONGEST = 18


def clause_heads(sentence: Labelled) -> list[int]:
    """The verbs that have a tense, and before them a subject that is no relative pronoun."""
    words = sentence.words
    return [
        i
        for i, word in enumerate(words)
        if word.pos == "VERB"
        and word.dep in ("ROOT", "ccomp", "advcl", "conj", "parataxis")
        and any(s < i and words[s].tag[0] != "W" for s in sentence.children(i, *SUBJECTS))
        and any(words[j].tag in _FINITE for j in (i, *sentence.children(i, "aux", "aux:pass")))
    ]


def cut_clause(sentence: Labelled, head: int, rng: random.Random) -> Labelled | None:
    """The clause as a sentence without its stop, and without some of its modifiers."""
    words, kept = sentence.words, sentence.subtree(head)
    subject = sentence.children(head, *SUBJECTS)[0]
    for i in sorted(kept - {head}):
        word = words[i]
        is_link = word.head == head and (word.dep in _LINKS or i < subject)
        is_dropped = rng.random() < _DROPPED.get(word.dep, 0) and word.lemma not in _NEGATIONS
        is_dropped &= word.name in ("", UNKNOWN) or word.opens_name and not words[word.head].name
        if i in kept and (is_link or is_dropped):
            kept -= sentence.subtree(i)
    frame = sentence.frame_at(head)
    if not frame or any(a.head not in kept and a.role[3:4].isdigit() for a in frame.arguments):
        return None
    clause = sentence.keep(kept)
    # Stray brackets and commas are what is left of a phrase that was cut badly.
    marks = [w.text for w in clause.words if w.pos == "PUNCT" and w.text != "-"]
    if marks or not 2 <= len(clause.words) <= _LONGEST or clause.words[-1].text == "-":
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
    subject = clause.children(clause.root, *SUBJECTS)[0]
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
