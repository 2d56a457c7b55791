"""`bio_ner`: text to biomedical entities with the bundled weights."""

import json
from collections.abc import Iterable
from functools import cache, partial
from pathlib import Path
from typing import Any, Self

from spacy.language import Language
from spacy.tokens import Doc

from ..annotations.entities import write_entities
from ..ner.boundary import TermBoundary
from ..ner.corrections import RuleSet
from ..ner.fst import RuleSource, TermFst, list_rules, with_rules
from ..ner.labeler import TermLabeler, check_threshold
from ..ner.pieces import Pieces, Terms
from ..scoring.entities import score_entities
from .assembly import Assembly, load_component

WEIGHTS = Path(__file__).parent / "weights" / "bio_ner"
FACTORIES = ("term_boundary", "term_labeler", "term_fst")
SETTINGS_FILE = "settings.json"  # what each factory needs to take its weights

_RULES_FILE = "rules.jsonl"


@cache
def load_models(folder: Path) -> tuple[TermBoundary, TermLabeler, TermFst]:
    """The three components, loaded on first use and shared by all pipelines."""
    settings = json.loads((folder / SETTINGS_FILE).read_text(encoding="utf-8"))
    boundary, labeler, fst = (
        load_component(name, settings.get(name, {}), folder) for name in FACTORIES
    )
    return boundary, labeler, fst


class BioNer(Assembly):
    """The two phases and the transducer, passing arrays among themselves. Only entities are
    written to the Doc, and only the user's rules are saved with a pipeline."""

    def __init__(
        self, nlp: Language, name: str, *, spans_key: str, set_ents: bool, threshold: float
    ):
        check_threshold(threshold)
        super().__init__(nlp, name, "term_boundary and term_labeler")
        self.spans_key, self.set_ents, self.threshold = spans_key, set_ents, threshold
        self.scorer = partial(score_entities, spans_key=spans_key)
        self.folder = WEIGHTS
        self._rules = RuleSet([], overrule=True)

    @property
    def labels(self) -> tuple[str, ...]:
        added = {label for rule in self._rules.rules for _, _, label in rule.entities}
        return tuple(sorted(added.union(load_models(self.folder)[1].labels)))

    @property
    def rules(self) -> list[dict[str, Any]]:
        """Every rule as `add_rules` takes it, with its `source`: "mined" or "user"."""
        return list_rules(load_models(self.folder)[2].mined, self._rules)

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

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        file = Path(path) / _RULES_FILE
        # Packaging can leave out a file that is empty.
        self._rules = with_rules(RuleSet([], overrule=True), file if file.exists() else [])
        return self

    def annotate(self, docs: list[Doc]) -> None:
        boundary, labeler, fst = load_models(self.folder)
        pieces, labels, terms = Pieces(docs), list(labeler.classes), Terms.of([])
        if len(pieces):
            candidates = boundary.candidates(boundary.lattice(pieces))
            terms = fst.mined.correct(
                pieces, labeler.choose(pieces, candidates, self.threshold), labels, fst.confidence
            )
            terms = terms.take(terms.scores > self.threshold)
            terms = self._rules.correct(pieces, terms, labels, 1.0)
        for doc, entities in zip(docs, pieces.to_entities(terms, labels), strict=True):
            write_entities(doc, self.spans_key, entities, set_ents=self.set_ents)
