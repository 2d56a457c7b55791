"""From the decoder's clusters to the Docs: speakers' pronouns, names, records and span groups."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import LENGTH
from spacy.tokens import Doc

from ..annotations.referents import set_clusters, write_mentions
from ..kernels.coreference import table as t
from ..learning.tokens import hash_text, offsets_of
from ..syntax.words import Sentences
from .features import Described
from .mentions import Mentions
from .trees import Trees, labelled

_JOINING, _PROPER = labelled("CCONJ", "PUNCT", "DET"), labelled("PROPN")
_MOST_NESTED = 4  # quotations


class Resolved(NamedTuple):
    """What one Doc gets."""

    clusters: list[list[tuple[int, int]]]
    mentions: list[tuple[int, str, tuple[Any, ...]]]

    def write(self, doc: Doc) -> None:
        set_clusters(doc, self.clusters)
        write_mentions(doc, self.mentions)


def with_speakers(clusters: np.ndarray, described: Described) -> np.ndarray:
    """An "I" or a "we" in a quotation joins its speaker, who may come later. Any other, and
    "you", keeps to its own kind: a speech that opens "Mr Speaker" is not his."""
    is_personal = described.table[:, t.KIND] <= t.YOU
    clusters = _by_first_mention(2 * clusters + is_personal)
    spoken = described.is_spoken.nonzero()[0]
    for _ in range(_MOST_NESTED):
        clusters[spoken] = clusters[described.table[spoken, t.SPEAKER]]
    return _by_first_mention(clusters)


def _by_first_mention(clusters: np.ndarray) -> np.ndarray:
    _, firsts, numbers = np.unique(clusters, return_index=True, return_inverse=True)
    return firsts[numbers]


def _names(trees: Trees, mentions: Mentions, clusters: np.ndarray) -> dict[int, str]:
    """Each cluster's longest entity. Failing that: a list of names, or proper nouns that are no
    common ones, as "President" and "Monday" are."""
    (starts, ends, classes), columns = mentions.names.T, trees.columns
    is_rare = (columns["field"] == hash_text("")) | (columns["name_sort"] != t.UNKNOWN)
    rare, other = offsets_of(is_rare), offsets_of(~(_PROPER | _JOINING)[trees.pos])
    is_names = mentions.is_list & (other[mentions.ends] == other[mentions.starts])
    starts, ends = np.where(is_names, [mentions.starts, mentions.ends], [starts, ends])
    is_entity = (classes != t.NO_CLASS) & (classes != t.OF_OTHER)
    named = (is_entity | (rare[ends] > rare[starts])).nonzero()[0]
    named = named[np.lexsort((-named, (ends - starts)[named], is_entity[named]))]
    best = np.array(
        [*dict(zip(clusters[named].tolist(), named.tolist(), strict=True)).values()], int
    )
    places = zip(
        trees.starts[starts[best]].tolist(), trees.ends[ends[best] - 1].tolist(), strict=True
    )
    texts = (" ".join(trees.text[start:end].split()) for start, end in places)
    return dict(zip(clusters[best].tolist(), texts, strict=True))


def resolve(
    words: Sentences, trees: Trees, mentions: Mentions, clusters: np.ndarray
) -> list[Resolved]:
    """A mention that stands alone is kept only if it has an apposition or a title."""
    resolved = [Resolved([], []) for _ in words.docs]
    sizes = np.bincount(clusters)[clusters]
    linked = (sizes > 1).nonzero()[0]
    linked = linked[np.lexsort((mentions.starts[linked], clusters[linked]))]
    docs = trees.doc_of[mentions.heads[linked]]
    starts = words.first[trees.source[mentions.starts[linked]]] - words.doc_offsets[docs]
    ends = words.last[trees.source[mentions.ends[linked] - 1]] + 1 - words.doc_offsets[docs]
    rows = np.column_stack([docs, clusters[linked], starts, ends]).tolist()
    for (doc, _), members in groupby(rows, itemgetter(0, 1)):
        resolved[doc].clusters.append([(start, end) for _, _, start, end in members])
    kept = ((sizes > 1) | (mentions.aliases >= 0)).nonzero()[0]
    for doc, origin, text, entry in _entries(words, trees, mentions, clusters, kept):
        resolved[doc].mentions.append((origin, text, entry))
    return resolved


def _entries(
    words: Sentences, trees: Trees, mentions: Mentions, clusters: np.ndarray, kept: np.ndarray
) -> Iterator[tuple[int, int, str, tuple[Any, ...]]]:
    names, aliased = _names(trees, mentions, clusters), kept[mentions.aliases[kept] >= 0]
    at, own = np.append(mentions.heads[kept], mentions.aliases[aliased]), np.append(kept, aliased)
    origins, docs = trees.starts[at], trees.doc_of[at]
    edges = np.array([trees.starts[mentions.starts], trees.ends[mentions.ends - 1]])
    places = (np.concatenate([edges[:, own], edges[:, clusters[own]]]) - origins).T.tolist()
    lengths = words.read_all([LENGTH])[0][words.first[trees.source[at]]]
    columns = docs, origins - trees.bases[docs], origins, lengths, clusters[own]
    for place, (doc, origin, start, length, cluster) in zip(
        places, np.array(columns, np.int64).T.tolist(), strict=True
    ):
        yield doc, origin, trees.text[start : start + length], (*place, names.get(cluster))
