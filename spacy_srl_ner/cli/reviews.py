"""What `srl-ner evaluate` makes of a review."""

import logging
from collections.abc import Iterator, Mapping, Sequence

from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.reviews import is_random_draw, shown_in
from ..formats.corrections.findings import findings_doc
from ..scoring.precision import CONFIDENCE, Precision, score_precision

_logger = logging.getLogger("spacy_srl_ner")


def is_review(gold: Sequence[Doc]) -> bool:
    return any(shown_in(doc) is not None for doc in gold)


def as_shown(gold: Sequence[Doc], spans_key: str) -> list[Example]:
    """With what the reviewer saw as the predictions. A model would not find just the same in a
    sentence without its document."""
    examples = [
        Example(findings_doc(doc.vocab, doc.text, shown, spans_key), doc)
        for doc in gold
        if (shown := shown_in(doc)) is not None
    ]
    if lost := len(gold) - len(examples):
        _logger.warning("Left out %d sentence(s) without a cell 'original'.", lost)
    return examples


def precision_of(examples: Sequence[Example], spans_key: str) -> dict[str, Precision]:
    drawn = [example for example in examples if is_random_draw(example.reference)]
    if len(drawn) < len(examples):
        _logger.warning(
            "%d sentence(s) were not drawn at random, so their scores do not stand for the whole. "
            "For precision with an interval, write the review with --random.",
            len(examples) - len(drawn),
        )
    return score_precision(drawn, spans_key)


def precision_table(found: Mapping[str, Precision]) -> Iterator[str]:
    width = max(map(len, found)) + 2
    yield f"\n{'':<{width}}{'right':>7}{'of':>7}{'precision':>11}   {CONFIDENCE:.0%} interval"
    for name, (right, total, low, high) in found.items():
        figures = f"{100 * right / total:11.1f}   {100 * low:.1f} to {100 * high:.1f}"
        yield f"{name:<{width}}{right:7}{total:7}{figures}"
