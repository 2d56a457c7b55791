"""`srl-ner train --task relations`, which takes minutes and so keeps no checkpoint."""

from dataclasses import replace
from pathlib import Path

import spacy

from ..annotations.relations import read_relations
from ..building.recipes import Data
from ..formats.corpora.corpus import read_docs
from ..ready.catalog import find_bundle, is_name
from ..ready.tasks import GOLD_SPANS_KEY, RELATIONS, ROLES
from ..scoring.relations import score_relations
from .evaluate import score_table
from .gold import predict
from .pipelines import Pipeline
from .reporting import say


def train_relations(
    data: Data, output: Path, epochs: int | None, licence: str | None, *, from_scratch: bool
) -> None:
    from ..building.relations import marking_of, read_examples, write_judges
    from ..ready.bio_relations import open_judges
    from ..relations.training import FOLDS, Corpus, Start, train_judges

    if data.lang != "en":
        raise ValueError(
            "Relations are learned over our English frames. Pass --lang en if it is so."
        )
    vocab = spacy.blank("en").vocab
    gold = list(filter(None, map(read_relations, read_docs(data.train, vocab))))
    if len(gold) < FOLDS:
        raise ValueError(f"Training needs at least {FOLDS} texts with relations, not {len(gold)}.")
    marking = marking_of([relation for own in gold for relation in own])
    labels, kind_pairs, start = list(marking.labels), list(marking.kind_pairs), None
    if not from_scratch and is_name(RELATIONS.factory, RELATIONS.default_weights):
        bundle = find_bundle(RELATIONS.factory, RELATIONS.default_weights)
        ours = open_judges(bundle)
        start = Start(ours.labels, ours.keys, ours.of_meetings)
        say(f"Starting from our biomedical weights, under {bundle.manifest.licence}.")
    say(f"Learning {', '.join(labels)} from {sum(map(len, gold)):,} relations.")
    batches = list(read_examples(read_docs(data.train, vocab), labels, kind_pairs, marking))
    if all(batch.targets.types[:, 0].all() for batch in batches):
        raise ValueError("No relation joins two different concepts, so there is nothing to learn.")
    judges, threshold = train_judges(
        [Corpus(batches)],
        labels,
        kind_pairs,
        is_linked=marking.is_linked,
        start=start,
        epochs=epochs,
    )
    manifest = write_judges(output, judges, threshold, licence)
    choice = f"{RELATIONS.factory}:{output}"
    nlp = Pipeline.from_options(
        None, [ROLES.factory, f"{RELATIONS.factory}:{output.resolve()}"]
    ).load()
    scores = score_relations(predict(nlp, read_docs(data.dev, vocab), {"sents", "concepts"}))
    headline = {key: round(own, 4) for key, own in scores.items() if isinstance(own, float)}
    replace(manifest, dev_scores=headline).write(output)
    print("\n".join(score_table(scores, GOLD_SPANS_KEY, per_label=False)))
    say(f"{output}: written. Use it with --pipe {choice}, after srl and the entities.")
