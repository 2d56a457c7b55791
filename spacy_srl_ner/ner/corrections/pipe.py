"""`term_fst`: rules that correct the entities which the two phases found.

Mining makes a rule of each longest term with another nested in it, and removes those that the
training data ever contradicts. The transducer is deterministic and takes linear time. It delays its
output until no longer rule can match.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.util import filter_spans
from spacy.vocab import Vocab

from ...annotations.entities import EntityData, confidence_of, write_entities
from ...learning.pipe import SparsePipe
from ...scoring.entities import entities_of, locate
from ..gold import MINED_WORDS, Gold
from ..pieces import Pieces
from .rule_sets import RuleSet, mine_rules
from .rules import Rule, read_rules

RuleSource = str | Path | Iterable[Mapping[str, Any]]

_DEFAULT_CONFIDENCE = 0.5  # of an entity that a mined rule makes against the model's judgement


def with_rules(rules: RuleSet, source: RuleSource) -> RuleSet:
    """A user's rules and more, from a JSONL file or dicts. If one is malformed, none is added."""
    added = read_rules(source) if isinstance(source, str | Path) else map(Rule.from_dict, source)
    by_pattern = {rule.symbols(): rule for rule in (*rules.rules, *added)}
    return RuleSet(list(by_pattern.values()), overrule=True)


def list_rules(mined: RuleSet, own: RuleSet) -> list[dict[str, Any]]:
    sets = (("mined", mined), ("user", own))
    return [{**rule.to_dict(), "source": name} for name, rules in sets for rule in rules.rules]


class TermFst(SparsePipe):
    """Two transducers in a row: the mined rules, and then the user's, which have the last word.

    Reads tokens and the span group `spans_key`. Writes it again corrected, and with `set_ents`
    doc.ents. Takes `other_key`, the gold group of nested terms that rules are mined from,
    `min_count`, the Docs in which such a rule must match, and to initialize a file of `rules`.
    """

    kind = "term_fst"
    default_templates = {}
    mined: RuleSet
    user: RuleSet

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        *,
        spans_key: str,
        set_ents: bool,
        gold: Gold,
        min_count: int,
        scorer: Callable[..., dict[str, Any]],
    ):
        super().__init__(vocab, name, {}, scorer=scorer)
        self.spans_key, self.set_ents = spans_key, set_ents
        self.gold, self.min_count = gold, min_count
        self.set_state({"mined": [], "user": [], "confidence": _DEFAULT_CONFIDENCE})

    @property
    def rules(self) -> list[dict[str, Any]]:
        """Every rule as `add_rules` takes it, with its `source`: "mined" or "user"."""
        return list_rules(self.mined, self.user)

    def add_rules(self, rules: RuleSource) -> None:
        """Add rules from a JSONL file, or from dicts such as its lines hold."""
        self.user = with_rules(self.user, rules)

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        rules: Path | None = None,
    ) -> None:
        """Mine the rules afresh, and add those of a JSONL file to the user's."""
        if rules is not None:
            self.add_rules(rules)
        super().initialize(get_examples, nlp=nlp)

    def prepare(self, examples: Iterable[Example]) -> None:
        docs = self.gold.sample(examples, MINED_WORDS)
        rules = mine_rules(docs, self.gold, self.min_count)
        self.mined = RuleSet(rules, overrule=False)
        self.confidence = _DEFAULT_CONFIDENCE

    def learn(self, inputs: Sequence[Doc], gold: Sequence[Doc], drop: float) -> float:
        """Rules are mined once, from all the data, so a batch has nothing to add."""
        return 0.0

    def calibrate(self, examples: Sequence[Example]) -> None:
        """Measure how often mined rules make a right entity, on Examples not yet corrected."""
        right = made = 0
        for example, after in zip(
            examples, self.predict(e.predicted for e in examples), strict=True
        ):
            doc, reference = example.predicted, example.reference
            new = set(locate(doc, [Span(doc, *entity[:3]) for entity in after]))
            new -= set(locate(doc, doc.spans[self.spans_key]))
            made += len(new)
            right += len(new & set(locate(reference, entities_of(reference, self.gold.spans_key))))
        self.confidence = (right + 1) / (made + 2)

    def get_state(self) -> dict[str, Any]:
        return {"mined": self.mined.rules, "user": self.user.rules, "confidence": self.confidence}

    def set_state(self, state: dict[str, Any]) -> None:
        self.mined, self.user = (
            RuleSet(
                [Rule(pattern, tuple(map(tuple, spans))) for pattern, spans in state[source]],
                overrule=source == "user",
            )
            for source in ("mined", "user")
        )
        self.confidence = state["confidence"]

    def predict(self, docs: Iterable[Doc]) -> list[list[EntityData]]:
        pieces = Pieces(list(docs), reading=self.reading)
        found, set_aside = zip(*map(self._read_entities, pieces.docs), strict=True)
        labels = sorted({entity.label for entities in found for entity in entities})
        terms = self.mined.correct(pieces, pieces.to_terms(found, labels), labels, self.confidence)
        terms = self.user.correct(pieces, terms, labels, 1.0)
        corrected = pieces.to_entities(terms, labels)
        return [sorted(ours + others) for ours, others in zip(corrected, set_aside, strict=True)]

    def set_annotations(self, docs: Iterable[Doc], scores: list[list[EntityData]]) -> None:
        for doc, entities in zip(docs, scores, strict=True):
            write_entities(doc, self.spans_key, entities, set_ents=self.set_ents)

    def _read_entities(self, doc: Doc) -> tuple[list[EntityData], list[EntityData]]:
        """The longest spans of the group, and those that overlap them, which rules leave alone."""
        spans = list(doc.spans.get(self.spans_key, ()))
        longest = {id(span) for span in filter_spans(spans)}
        parts: tuple[list[EntityData], list[EntityData]] = [], []
        for span in sorted(spans, key=lambda span: span.start):
            confidence = 1.0 if (stored := confidence_of(span)) is None else stored
            parts[id(span) not in longest].append(
                EntityData(span.start, span.end, span.label_, confidence)
            )
        return parts
