"""The candidates of a batch's questions to one vocabulary, and their features for the ranker."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.linking.ranking import best_of_others
from ..kernels.linking.search import EVIDENCE, search
from ..learning.tokens import owners_of
from . import organisms
from .entries import KINDS
from .mentions import N_FORMS, Reading
from .spelling import as_names, spellings
from .vocabulary import Vocabulary

_SIMILARITY, _EXACT, _SAME_CASE, _DOCUMENTS, _CONCEPT_SHARE = map(
    EVIDENCE.index, ("similarity", "exact", "same case", "documents", "share of concepts")
)
_LISTED = [EVIDENCE.index("preferred"), EVIDENCE.index("synonym")]
_GROUPS = {
    "evidence": [f"{reading}: {name}" for reading in ("full", "short") for name in EVIDENCE],
    "kind": KINDS,
    "form": [f"form {form}" for form in range(N_FORMS)],
    "case": ["lower case", "title case", "upper case", "mixed case"],
    "mention": ["one word", "letters", "best similarity", "best documents", "any short form"],
    "concept": ["below the best", "seen", "uses", "minor", "obscure", "several", "names"],
    "context": ["named exactly elsewhere", "near another mention"],
    "organism": organisms.FEATURES,
    "genes": ["other genes in its case", "other genes that it has"],
}
FEATURES = tuple(name for names in _GROUPS.values() for name in names)
_AT = {
    group: slice(FEATURES.index(names[0]), FEATURES.index(names[-1]) + 1)
    for group, names in _GROUPS.items()
}
_BYTES = np.arange(256)
_OF_USES = np.array([_BYTES > 0, np.log1p(_BYTES) / 3], np.float32).T
_OF_TRAITS = np.array(
    [_BYTES >> 6 == 1, _BYTES >> 6 == 2, _BYTES >> 5 & 1, np.log1p(_BYTES & 31) / 2], np.float32
).T


class Question(NamedTuple):
    """The mentions of one Doc that are read alike, and so get one answer."""

    doc: int
    reading: Reading
    organism: int = -1  # the one that is named just before a gene


class Candidates(NamedTuple):
    offsets: np.ndarray  # (questions + 1)
    concepts: np.ndarray
    features: np.ndarray  # (candidates, FEATURES)

    def is_listed(self, candidate: int) -> bool:
        """Whether the vocabulary's maker gives the concept the mention's full reading as a name."""
        features = self.features[candidate]
        return bool(features[_EXACT] and features[_LISTED].any())


def find_candidates(
    vocabulary: Vocabulary, questions: Sequence[Question], of_organisms: np.ndarray | None = None
) -> Candidates:
    """`of_organisms` is (questions, organisms, their features), for a vocabulary of genes."""
    kind, arrays = vocabulary.kind, vocabulary.arrays
    texts: list[str] = []
    rows = []
    for doc, (full, short, form), _ in questions:
        own, other = spellings(kind, full), spellings(kind, short) if short else ()
        rows.append((len(own), len(other), len(texts), doc, form, len(full)))
        texts += own + other
    table = np.array(rows, np.int64)
    firsts, docs, forms, lengths = table[:, 2:].T
    names = as_names(texts)
    offsets, concepts, evidence = search(
        arrays.keys, arrays.words, arrays.grams, names, table[:, :2].copy()
    )
    features = np.zeros((len(concepts), len(FEATURES)), np.float32)
    if not len(concepts):
        return Candidates(offsets, concepts, features)
    owners, each = owners_of(offsets), np.arange(len(concepts))
    features[:, _AT["evidence"]] = evidence.reshape(len(concepts), -1)
    features[:, _AT["kind"].start + KINDS.index(kind)] = 1
    features[each, _AT["form"].start + forms[owners]] = 1
    features[each, _AT["case"].start + names.cases[firsts][owners]] = 1

    similarity = evidence[:, 0, _SIMILARITY]
    about = np.zeros((5, len(questions)), np.float32)
    about[0] = names.word_offsets[firsts + 1] - names.word_offsets[firsts] == 1
    about[1] = np.log1p(lengths) / 3
    for best, values in zip(
        about[2:], (similarity, evidence[:, 0, _DOCUMENTS], evidence[:, 1, _EXACT]), strict=True
    ):
        np.maximum.at(best, owners, values)
    features[:, _AT["mention"]] = about.T[owners]
    of_concepts = features[:, _AT["concept"]]
    of_concepts[:, 0] = 2 * (about[2, owners] - similarity)
    of_concepts[:, 1:3] = _OF_USES[arrays.keys.uses[concepts]]
    of_concepts[:, 3:] = _OF_TRAITS[arrays.traits.packed[concepts]]

    # A short form and its long form share their full reading, and must not vouch for each other.
    readings = np.unique(names.keys[firsts], return_inverse=True)[1][owners]
    groups = np.unique(docs[owners] << 32 | concepts, return_inverse=True)[1]
    exact = evidence[:, 0, _EXACT] * evidence[:, 0, _CONCEPT_SHARE] ** np.float32(0.5)
    for i, values in enumerate((exact, similarity.copy())):
        features[:, _AT["context"].start + i] = best_of_others(groups, readings, values)
    if of_organisms is not None:
        own = arrays.keys.organisms[concepts]
        features[:, _AT["organism"]] = of_organisms[owners, own]
        features[:, _AT["genes"]] = _votes(evidence, owners, own, docs, of_organisms.shape[1])
    return Candidates(offsets, concepts, features)


def _votes(
    evidence: np.ndarray, owners: np.ndarray, own: np.ndarray, docs: np.ndarray, n_organisms: int
) -> np.ndarray:
    """The share of the Doc's genes that a candidate's organism spells so, and that it has."""
    best = np.maximum(evidence[:, 0], evidence[:, 1])
    is_found = np.zeros((len(docs), n_organisms, 2), np.float32)
    for i, has in enumerate((best[:, _SAME_CASE] * best[:, _EXACT], best[:, _EXACT])):
        is_found[owners[has > 0], own[has > 0], i] = 1
    _, firsts, places = np.unique(docs, return_index=True, return_inverse=True)
    counts = np.add.reduceat(is_found, firsts)
    return (counts / (counts[:, :, 1:].max(1, keepdims=True) + 1))[places[owners], own]
