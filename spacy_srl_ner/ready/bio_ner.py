"""`bio_ner`: text to biomedical entities with a bundle's weights."""

import json
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any, Self

from spacy.language import Language
from spacy.tokens import Doc

from ..annotations.entities import write_entities
from ..ner.added import with_added
from ..ner.corrections.pipe import RuleSource, list_rules, with_rules
from ..ner.corrections.rule_sets import RuleSet
from ..ner.labeler.pipe import check_threshold
from ..ner.names.abbreviations import long_forms
from ..ner.pieces import Pieces, Terms
from ..scoring.entities import score_entities
from .assembly import Assembly, refuse_shared_group
from .encoding import lent_tensors
from .tasks import ENTITIES

_RULES_FILE = "rules.jsonl"


class BioNer(Assembly):
    """The two phases and the transducer of a bundle, passing arrays among themselves.

    Reads tokens and any sentence boundaries. Writes the span group `spans_key`, and with `set_ents`
    doc.ents, where earlier entities give way only with `overwrite_ents`. Takes `weights`,
    `threads`, and the `threshold` of confidence, by default the bundle's. The user's rules are
    saved with the pipeline.
    """

    factory = ENTITIES.factory

    def __init__(
        self,
        nlp: Language,
        name: str,
        *,
        weights: str,
        spans_key: str,
        set_ents: bool,
        overwrite_ents: bool = False,
        threshold: float | None,
        threads: int = 1,
    ):
        if threshold is not None:
            check_threshold(threshold)
        refuse_shared_group(nlp, name, weights, spans_key)
        super().__init__(nlp, name, weights, threads)
        self.spans_key, self.set_ents, self._threshold = spans_key, set_ents, threshold
        self.overwrite_ents = overwrite_ents
        self.scorer = partial(score_entities, spans_key=spans_key)
        self._rules = RuleSet([], overrule=True)

    @property
    def threshold(self) -> float:
        return (
            (self.bundle.manifest.threshold or 0.0) if self._threshold is None else self._threshold
        )

    @threshold.setter
    def threshold(self, value: float) -> None:
        check_threshold(value)
        self._threshold = value

    @property
    def labels(self) -> tuple[str, ...]:
        added = {label for rule in self._rules.rules for _, _, label in rule.entities}
        return tuple(sorted(added.union(super().labels)))

    @property
    def rules(self) -> list[dict[str, Any]]:
        """Every rule as `add_rules` takes it, with its `source`: "mined" or "user"."""
        if "term_fst" not in self.bundle:
            return list_rules(RuleSet([], overrule=False), self._rules)
        fst = self.bundle.part("term_fst")
        return list_rules(fst.mined, with_rules(fst.user, (r.to_dict() for r in self._rules.rules)))

    def add_rules(self, rules: RuleSource) -> None:
        """Add rules from a JSONL file, or from dicts such as its lines hold."""
        self._rules = with_rules(self._rules, rules)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return "".join(json.dumps(rule.to_dict()) + "\n" for rule in self._rules.rules).encode()

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        rules = map(json.loads, bytes_data.splitlines())
        self._rules = with_rules(RuleSet([], overrule=True), rules)
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        (Path(path) / _RULES_FILE).write_bytes(self.to_bytes())
        super().to_disk(path)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        file = Path(path) / _RULES_FILE
        # Packaging can leave out a file that is empty.
        self._rules = with_rules(RuleSet([], overrule=True), file if file.exists() else [])
        return super().from_disk(path)

    def annotate(self, docs: list[Doc]) -> None:
        pieces = Pieces(docs, reading=self.bundle.reading)
        labels = list(self.bundle.part("term_labeler").classes)
        terms = self._find_terms(pieces, labels) if len(pieces) else Terms.of([])
        found = pieces.to_entities(terms, labels), long_forms(pieces, terms)
        for doc, entities, forms in zip(docs, *found, strict=True):
            write_entities(
                doc,
                self.spans_key,
                entities,
                set_ents=self.set_ents,
                overwrite_ents=self.overwrite_ents,
                long_forms=forms,
            )

    def _find_terms(self, pieces: Pieces, labels: list[str]) -> Terms:
        """`labels` gains those that only rules and added chains have."""
        boundary, labeler = map(self.bundle.part, ("term_boundary", "term_labeler"))
        with lent_tensors(self.bundle, pieces.docs):
            scored = boundary.scored(pieces)
            candidates = boundary.candidates(scored.lattice())
            terms = labeler.choose(pieces, candidates, self.threshold)
        if "term_fst" in self.bundle:
            fst = self.bundle.part("term_fst")
            terms = fst.mined.correct(pieces, terms, labels, fst.confidence)
            terms = fst.user.correct(pieces, terms.take(terms.scores > self.threshold), labels, 1.0)
        terms = self._rules.correct(pieces, terms, labels, 1.0)
        if chains := self.bundle.added_chains:
            return with_added(terms, labels, chains, scored, self.threshold)
        return terms
