"""The anchors of many pages as one graph of flat arrays."""

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from spacy.strings import hash_string

from ..learning.tokens import offsets_of
from .features import node_features
from .lists import EDGE_LETTERS, Anchor
from .pages import Article, Page


@dataclass(frozen=True)
class LinkGraph:
    anchors: list[Anchor]
    page_of: np.ndarray  # (anchors,)
    features: np.ndarray  # 64-bit hashes, one anchor's after another's
    starts: np.ndarray  # (anchors + 1,) each anchor's part of `features`
    pairs: np.ndarray  # (edges, 2)
    kinds: np.ndarray  # (edges,)

    @classmethod
    def from_pages(cls, pages: Sequence[Page], articles: Mapping[str, Article]) -> Self:
        """A target is described by `articles`, and by its own page for what they leave out."""
        described = {page.title: page.article for page in pages if page.title}
        for title, given in articles.items():
            own = described.get(title, given)
            described[title] = Article(
                given.first_sentence or own.first_sentence, given.categories or own.categories
            )
        anchors = [anchor for page in pages for anchor in page.anchors]
        features, sizes = array("Q"), []
        for anchor in anchors:
            names = node_features(anchor, described.get(anchor.target, Article()))
            features.extend(map(hash_string, names))
            sizes.append(len(names))
        counts = [len(page.anchors) for page in pages]
        edges = np.array([edge for page in pages for edge in page.edges], np.int64).reshape(-1, 3)
        shifts = np.repeat(offsets_of(counts)[:-1], [len(page.edges) for page in pages])
        return cls(
            anchors,
            np.repeat(np.arange(len(pages)), counts),
            np.array(features, dtype=np.uint64),
            offsets_of(sizes),
            edges[:, :2] + shifts[:, None],
            edges[:, 2],
        )

    def __len__(self) -> int:
        return len(self.anchors)

    def with_edges(self, letters: str) -> Self:
        """The graph with only these kinds of edge, such as "CR". "I" keeps none."""
        is_kept = np.isin(self.kinds, edge_kinds(letters))
        return replace(self, pairs=self.pairs[is_kept], kinds=self.kinds[is_kept])

    def select(self, is_kept: np.ndarray) -> Self:
        """The graph among some of the anchors."""
        sizes = np.diff(self.starts)
        is_inside = is_kept[self.pairs].all(axis=1)
        return type(self)(
            [self.anchors[i] for i in np.flatnonzero(is_kept)],
            self.page_of[is_kept],
            self.features[np.repeat(is_kept, sizes)],
            offsets_of(sizes[is_kept]),
            (np.cumsum(is_kept) - 1)[self.pairs[is_inside]],
            self.kinds[is_inside],
        )

    def gold(self, seeds: Mapping[str, str]) -> tuple[list[str], np.ndarray]:
        """The classes that the seeds give to any anchor, and each anchor's among them, or -1."""
        classes = [seeds.get(anchor.target) for anchor in self.anchors]
        labels = sorted(set(filter(None, classes)))
        numbers = {None: -1} | {label: i for i, label in enumerate(labels)}
        return labels, np.array([numbers[label] for label in classes], dtype=np.int64)


def edge_kinds(letters: str) -> list[int]:
    if letters.upper() == "I":
        return []
    if not letters or not set(letters.upper()) <= set(EDGE_LETTERS):
        raise ValueError(
            f"'{letters}' names no edges. Combine S (sibling), C (cousin) and R (relative), "
            "or write I (independent) for none."
        )
    return [EDGE_LETTERS.index(letter) for letter in letters.upper()]
