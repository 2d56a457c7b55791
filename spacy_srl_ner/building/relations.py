"""From gold Docs to a bundle of `bio_relations`."""

import shutil
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import spacy
from spacy.tokens import Doc

from ..annotations.identifiers import TEXT_PREFIX, kind_or_label
from ..annotations.relations import RelationData
from ..learning.batching import limited_batches
from ..ready.bio_relations import JUDGES, ancestors_of
from ..ready.bundle import Manifest, open_bundle
from ..ready.tasks import ENCODER, GOLD_SPANS_KEY, RELATIONS, ROLES, SYNTAX_PARTS
from ..relations.descriptions import Description, describe
from ..relations.examples import Examples, Marking, list_examples
from ..relations.judges import Judges

_BORROWED = (ENCODER, *SYNTAX_PARTS)
_BATCH = 128
_STAGING = ".unfinished"


def marking_of(relations: Sequence[RelationData]) -> Marking:
    """What a corpus with these relations marks. The commonest label is first."""
    kinds = (sorted(kind_or_label(end.label) for end in relation.ends) for relation in relations)
    is_unlinked = [any(end.id.startswith(TEXT_PREFIX) for end in own.ends) for own in relations]
    return Marking(
        labels=[label for label, _ in Counter(own.label for own in relations).most_common()],
        kind_pairs=sorted({(first, second) for first, second in kinds}),
        is_of_mentions=all(relation.is_of_mentions for relation in relations),
        is_linked=not any(is_unlinked),
    )


def read_examples(
    docs: Iterable[Doc],
    labels: Sequence[str],
    kind_pairs: Sequence[tuple[str, str]],
    marking: Marking,
    *,
    piece: int | None = None,
    without: Collection[str] = (),
) -> Iterator[Examples]:
    for described in describe_docs(docs, kind_pairs, piece=piece, without=without):
        yield list_examples(described, labels, kind_pairs, marking)


def describe_docs(
    docs: Iterable[Doc],
    kind_pairs: Sequence[tuple[str, str]],
    *,
    batch_size: int = _BATCH,
    piece: int | None = None,
    without: Collection[str] = (),
) -> Iterator[Description]:
    """Gives the gold Docs our frames, and describes them as the component would."""
    srl = spacy.blank("en").add_pipe(ROLES.factory, config={"syntax": "own"})
    srl.shelf.heads[JUDGES] = srl.bundle
    for batch in limited_batches(filter(len, docs), batch_size):
        srl.annotate(batch)
        if (words := srl.shelf.take(batch, JUDGES)) is None:
            continue  # they are all white space
        described = describe(
            words, GOLD_SPANS_KEY, kind_pairs, ancestors_of, piece=piece, without=without
        )
        if described:
            yield described


def write_judges(
    folder: Path, judges: Judges, threshold: float, licence: str | None, *, borrows: bool = False
) -> Manifest:
    """With copies of the encoder, tagger and parser that they read, unless the bundle `borrows`
    those of this release."""
    lender, staging = open_bundle(ROLES.weights[ROLES.default_weights]), folder / _STAGING
    shutil.rmtree(staging, ignore_errors=True)
    try:
        judges.write(staging / JUDGES)
        for part in () if borrows else _BORROWED:
            shutil.copytree(lender.folder_of(part), staging / part)
        for part in (*_BORROWED, JUDGES):
            shutil.rmtree(folder / part, ignore_errors=True)
        for part_folder in list(staging.iterdir()):
            part_folder.rename(folder / part_folder.name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    parts = {part: lender.manifest.parts[part] for part in _BORROWED}
    manifest = replace(
        lender.manifest,
        component=RELATIONS.factory,
        labels=list(judges.labels),
        parts=parts | {JUDGES: {"factory": RELATIONS.factory}},
        threshold=threshold,
        licence=licence or lender.manifest.licence,
        dev_scores={},
        encoder_hash=lender.encoder_hash,
        lender=ROLES.default_weights if borrows else None,
        inputs={},
    )
    manifest.write(folder)
    return manifest
