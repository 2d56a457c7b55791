"""The weights of `bio_relations`, amended."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from spacy.tokens import Doc

from ...annotations.relations import CID, POSITIVE, RelationData, read_relations, write_relations
from ...annotations.reviews import is_edited_output
from ...ready.bio_relations import JUDGES, open_judges
from ...ready.bundle import Bundle
from ...relations.amending import EPOCHS, Lesson, PairFeatures, fit_amendments
from ...relations.examples import Marking, list_examples
from ...scoring.relations import relation_sets
from ..relations import describe_docs, marking_of
from .cases import Case

_logger = logging.getLogger("spacy_srl_ner")


def amend(bundle: Bundle, cases: Sequence[Case], folder: Path, epochs: int | None) -> list[str]:
    """Write the part that changes to the folder. Returns the labels."""
    judges = open_judges(bundle)
    names = {CID: POSITIVE} if CID not in judges.labels and POSITIVE in judges.labels else {}
    gold = [_gold_of(case, names) for case in cases]
    marking = marking_of([relation for own in gold for relation in own or ()])
    labels = list(dict.fromkeys([*judges.labels, *marking.labels]))
    if unknown := sorted(set(marking.kind_pairs) - set(judges.kind_pairs)):
        pairs = ", ".join(" with ".join(pair) for pair in unknown)
        _logger.warning("These weights do not relate %s. Training afresh would learn that.", pairs)
    if _is_own_output(cases):
        marking = marking._replace(labels=labels, kind_pairs=judges.kind_pairs)
    silence, lessons = Marking((), (), is_of_mentions=False, is_linked=False), []
    docs = {_with_gold(case.found, own or ()): own for case, own in zip(cases, gold, strict=True)}
    for described in describe_docs(docs, judges.kind_pairs, batch_size=1):
        own = silence if docs[described.found.words.docs[0]] is None else marking
        targets = list_examples(described, labels, judges.kind_pairs, own).targets
        lessons.append(Lesson(PairFeatures.of(described), judges.outputs(described)[1], targets))
    if not lessons:
        raise ValueError("No text has two concepts that these weights could relate.")
    new = fit_amendments(lessons, judges.keys, len(labels), epochs or EPOCHS)
    replace(
        judges,
        labels=labels,
        is_linked=judges.is_linked and marking.is_linked,
        amendments=judges.amendments.plus(new) if judges.amendments else new,
    ).write(folder / JUDGES)
    return labels


def _gold_of(case: Case, names: dict[str, str]) -> list[RelationData] | None:
    if case.gold is None:
        return None
    return [r._replace(label=names.get(r.label, r.label)) for r in read_relations(case.gold)]


def _with_gold(found: Doc, relations: Sequence[RelationData]) -> Doc:
    write_relations(doc := found.copy(), relations)
    return doc


def _is_own_output(cases: Sequence[Case]) -> bool:
    """Whether the gold marks all the weights' types. In a corpus format, that shows by its having
    at least half of what they find."""
    if any(gold is not None and is_edited_output(gold) for _, gold in cases):
        return True
    taught = [(found, gold) for found, gold in cases if gold is not None]
    kept = sum(len(set.intersection(*relation_sets(*pair))) for pair in taught)
    return 2 * kept >= sum(len(read_relations(found)) for found, _ in taught) > 0
