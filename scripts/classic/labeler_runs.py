"""Training and scoring a role labeler on EWT's verbs, for the comparison of all labelers."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import spacy
import srsly
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.roles import is_auxiliary
from spacy_srl_ner.annotations.storage import FrameData, read_frames, write_frames
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.scoring.arguments import score_frames_and_arguments

from ..training import train_quietly

SYNTAX_FOLDERS = {"gold": "ewt", "predicted": "phrases"}
_WARM_UP_DOCS = 20


class Run(NamedTuple):
    config: str
    syntax: str
    variant: str = ""
    settings: Mapping[str, Any] = {}

    @property
    def name(self) -> str:
        return "-".join(filter(None, self[:3]))


class Runs:
    """Models and scores are kept, so a rerun does only what is missing."""

    def __init__(self, data: Path, models: Path, metrics: Path):
        self.data, self.models, self.metrics = data, models, metrics

    def docs(self, syntax: str, split: str, vocab: Vocab) -> list[Doc]:
        return list(read_docs(self.data / SYNTAX_FOLDERS[syntax] / f"{split}.spacy", vocab))

    def model(self, run: Run) -> Language:
        if not (self.models / run.name / "meta.json").exists():
            folder = self.data / SYNTAX_FOLDERS[run.syntax]
            factory = f"{run.config.partition('_')[0]}_srl"
            overrides = {
                "paths.train": str(folder / "train.spacy"),
                "paths.dev": str(folder / "dev.spacy"),
                "paths.word_list": str(self.data / "word_list.json"),
                "paths.rolesets": str(self.data / "rolesets.json"),
                **{f"components.{factory}.settings.{k}": v for k, v in run.settings.items()},
            }
            started = time.process_time()
            nlp = train_quietly(Path("configs", f"{run.config}.cfg"), overrides)
            nlp.meta["training_seconds"] = time.process_time() - started
            self.models.mkdir(parents=True, exist_ok=True)
            nlp.to_disk(self.models / f"{run.name}.partial")
            (self.models / f"{run.name}.partial").rename(self.models / run.name)
        return spacy.load(self.models / run.name)

    def scores(self, run: Run, **settings: Any) -> dict[str, Any]:
        """On the test set. These settings are changed after training."""
        name = "-".join([run.name, *(f"{key}{value}" for key, value in settings.items())])
        path = self.metrics / f"{name}.json"
        if not path.exists():
            nlp = self.model(run)
            if settings:
                nlp.pipeline[-1][1].settings.update(settings)
            docs, gold = (self.docs(syntax, "test", nlp.vocab) for syntax in (run.syntax, "gold"))
            scores = evaluate(nlp, docs, keep_verbs(gold))
            self.metrics.mkdir(parents=True, exist_ok=True)
            srsly.write_json(path, scores | {"training_seconds": nlp.meta["training_seconds"]})
            print(f"{name}: span F1 {100 * scores['srl_span_f']:.2f}", flush=True)
        return srsly.read_json(path)


def keep_verbs(gold: list[Doc]) -> list[Doc]:
    """Drop the frames of auxiliaries, and of all that is no verb."""
    for doc in gold:
        verbs = (frame for frame in read_frames(doc) if doc[frame.predicate].tag_.startswith("VB"))
        write_frames(doc, [f for f in verbs if not is_auxiliary(f.sense, bool(f.arguments))])
    return gold


def give_predicates(docs: Sequence[Doc], gold: Sequence[Doc]) -> None:
    for doc, reference in zip(docs, gold, strict=True):
        write_frames(doc, [FrameData(frame.predicate) for frame in read_frames(reference)])


def evaluate(nlp: Language, docs: Sequence[Doc], gold: Sequence[Doc]) -> dict[str, Any]:
    give_predicates(docs, gold)
    list(nlp.pipe(docs[:_WARM_UP_DOCS]))
    started = time.process_time()
    list(nlp.pipe(docs))
    speed = sum(map(len, docs)) / (time.process_time() - started)
    scores = score_frames_and_arguments(map(Example, docs, gold))
    return scores | {"words_per_second": speed}
