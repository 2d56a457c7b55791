"""Weights for `coreference`, trained on what our other components make of some gold Docs."""

import random
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import fix_random_seed
from thinc.api import Adam, warmup_linear

from ..annotations.referents import cluster_keys
from ..coreference.lessons import Lesson
from ..coreference.pipe import MentionRanker
from ..formats.corpora.corpus import input_doc
from ..learning.batching import chunks
from ..ready.bundle import Manifest
from ..ready.catalog import find_bundle
from ..ready.pipelines import load
from ..ready.tasks import ENCODER, MENTION_RANKER, NAMES, REFERENTS, ROLES, TAGGER
from .writer import stored_parts

_WORDS_PER_LESSON = 800
_LESSONS_PER_STEP = 3
_LEAST_STEPS = 400
_RATE, _DROPOUT, _DECAY = 0.0025, 0.3, 0.1


def upstream() -> Language:
    """The components whose results the ranker reads."""
    return load(*REFERENTS.reads)


def new_ranker() -> MentionRanker:
    fix_random_seed(0)
    width = find_bundle(ROLES.factory, ROLES.default_weights).manifest.parts[ENCODER]["width"]
    ranker = spacy.blank("en").create_pipe(MENTION_RANKER, config={"width": width})
    ranker.start()
    return ranker


def read_lessons(nlp: Language, ranker: MentionRanker, gold: Iterable[Doc]) -> Iterator[Lesson]:
    """The Docs share the Vocab of `nlp`, which is `upstream`. They keep their sentences."""
    marked = (doc for doc in gold if cluster_keys(doc))
    for docs in chunks(marked, len, _WORDS_PER_LESSON, _WORDS_PER_LESSON):
        inputs = list(nlp.pipe(input_doc(doc, ["sents"]) for doc in docs))
        yield ranker.lesson(nlp.get_pipe(NAMES.factory).encoded(inputs), docs)


def fit(
    ranker: MentionRanker,
    lessons: Sequence[Lesson],
    epochs: int | None = None,
    report: Callable[[int, int], None] = lambda step, steps: None,
) -> None:
    """Without `epochs`, they suit the corpus."""
    per_epoch = -(-len(lessons) // _LESSONS_PER_STEP)
    epochs = epochs or min(max(-(-_LEAST_STEPS // per_epoch), 8), 60)
    steps, rng = epochs * per_epoch, random.Random(0)
    optimizer = Adam(warmup_linear(_RATE, steps // 20, steps + 1), L2=_DECAY, use_averages=False)
    for epoch in range(epochs):
        order = rng.sample(lessons, len(lessons))
        for step in range(per_epoch):
            for lesson in order[step::per_epoch]:
                ranker.learn_lesson(lesson, _DROPOUT)
            ranker.finish_update(optimizer)
            optimizer.step_schedules()
            report(epoch * per_epoch + step + 1, steps)


def write_ranker(
    ranker: MentionRanker, folder: Path, licence: str | None, inputs: Mapping[str, str]
) -> Manifest:
    """A bundle with copies of the encoder and the tagger, which later releases may change."""
    source = find_bundle(ROLES.factory, ROLES.default_weights)
    parts = {part: source.manifest.parts[part] for part in (ENCODER, TAGGER)}
    for old in list(stored_parts(folder)):
        shutil.rmtree(old)
    for part in parts:
        shutil.copytree(source.folder_of(part), folder / part)
    ranker.to_disk(folder / MENTION_RANKER)
    manifest = Manifest(
        component=REFERENTS.factory,
        lang="en",
        labels=[],
        parts=parts
        | {MENTION_RANKER: {"factory": MENTION_RANKER, "width": parts[ENCODER]["width"]}},
        licence=licence or source.manifest.licence,
        narrow=source.manifest.narrow,
        encoder_hash=source.encoder_hash,
        inputs=dict(inputs),
        reading=source.reading,
    )
    manifest.write(folder)
    return manifest
