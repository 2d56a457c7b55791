"""Whether more of a statement's agent gives more of its patient, or less."""

from .en import WORDS
from .sentence import Clause, Sentence

DISEASE = "disease"

_VERBS = dict.fromkeys(WORDS["raising"], 1) | dict.fromkeys(WORDS["lowering"], -1)
_ADVERBS = {"positively": 1, "negatively": -1, "inversely": -1}
_ADJECTIVES = {"positive": 1, "negative": -1, "inverse": -1}
_OF_DNA = {"promote", "enhance", "silence", "lead", "link"}  # a promoter is a stretch of it
# "Inhibitor" and its kin, each with the sense of what it does.
AGENT_NOUNS = {
    verb.removesuffix("e") + ending: f"{verb}.01"
    for verb in (_VERBS.keys() | WORDS["acting on"]) - _OF_DNA
    for ending in ("or", "er")
} | {"agonist": "activate.01", "antagonist": "antagonize.01", "ligand": "bind.01"}


def sign_of_verb(lemma: str) -> int | None:
    """That of "downregulate" is also that of "down-regulate", and so for "-ise"."""
    return _VERBS.get(lemma) or _VERBS.get(lemma.replace("-", "").replace("ise", "ize"))


def sign_of_predicate(sentence: Sentence, clause: Clause, patient_label: str) -> int | None:
    tree, verb = sentence.tree, (clause.sense or "").rpartition(".")[0]
    if verb in WORDS["treating"]:
        return -1 if patient_label.casefold() == DISEASE else None
    if verb not in WORDS["acting on"]:
        return sign_of_verb(verb) or sign_of_verb(tree.lemmas[clause.at])
    for child in tree.children[clause.at]:
        if sign := _ADVERBS.get(tree.lemmas[child]) or _ADJECTIVES.get(tree.lemmas[child]):
            return sign
    return None
