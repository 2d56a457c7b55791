"""What the joint model counts in its training data before it learns any weight."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from spacy.tokens import Doc

from ...kernels.structures.candidates import argument_candidates, match_spans
from ...syntax.words import Sentences
from ..context import add_tree_context
from ..entities import entity_spans
from ..gold import locate_arguments, locate_frames

_RAREST_ROLE = 1 / 20_000  # of all arguments; each label slows every candidate down


class Survey:
    """Counts that grow with the kinds of things seen, and not with the length of the corpus."""

    def __init__(self, pruning: int, entities: str | None):
        self._pruning, self._entities = pruning, entities
        self.uses: Counter[tuple[str, str, frozenset[str]]] = Counter()  # lemma, sense, roles
        self.roles: Counter[str] = Counter()
        self.entity_labels: set[str] = set()
        self._tags: set[int] = set()
        self._head_tags: Counter[int] = Counter()

    def add(self, tokens: Sentences, gold: Sequence[Doc]) -> None:
        """Count the frames of Docs that have these parsed tokens."""
        (predicates, _), frames = locate_frames(tokens, gold)
        spans, roles = locate_arguments(tokens, predicates, frames)
        self.roles.update(roles)
        self.uses.update(
            (tokens.lemma_text(token), frame.sense, frozenset(a.role for a in frame.arguments))
            for token, frame in zip(predicates.tolist(), frames, strict=True)
            if frame.sense
        )
        forest, tags = add_tree_context(tokens), tokens.columns["tag"]
        everywhere = np.ones(len(tokens), dtype=bool)
        heads, offsets = argument_candidates(
            forest, tokens.starts, tokens.sentence_of, predicates, self._pruning, everywhere
        )
        matches = match_spans(forest, heads, offsets, spans)
        self._head_tags.update(tags[heads[matches[matches >= 0]]].tolist())
        self._tags.update(np.unique(tags).tolist())
        if source := self._entities:
            spans_of_docs = (entity_spans(doc, source) for doc in tokens.docs)
            self.entity_labels.update(span.label_ for found in spans_of_docs for span in found)

    def common_roles(self) -> list[str]:
        least = _RAREST_ROLE * self.roles.total()
        return sorted(role for role, count in self.roles.items() if count >= least)

    def rare_head_tags(self, share: float) -> np.ndarray:
        """The sorted hashes of the tags that head less than this share of the arguments."""
        least = max(share * self._head_tags.total(), 1) if share else 0
        return np.array(sorted(t for t in self._tags if self._head_tags[t] < least), np.uint32)
