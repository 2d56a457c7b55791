"""Train the teacher of configs/teacher.cfg on gold data. A rerun goes on from its last checkpoint.

`spacy train` would pass every weight of the transformer through NumPy at each step, and could not
give the role model the trees that the parser finds as it learns.
"""

import random
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import spacy
import torch
import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.training.initialize import init_nlp
from spacy.util import load_config
from thinc.api import Adam, Optimizer

from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs
from spacy_srl_ner.ready.tasks import NAME_TAGGER, SYNTAX_PARTS

from ..pretrained import ROBERTA
from ..scores import teacher_scores
from ..training import PASS_OVERRIDES, read_overrides
from . import int8
from .dropout import draw_dropout_once
from .shared import share_weights
from .steps import Schedule, Step
from .transformer import layer_optimizer, take_step

_BATCH_PIECES = 560
# Shares of the layers. The lower ones settle first, and a frozen one needs no backward pass.
_FROZEN_AT_START, _FROZEN_AT_END = 0.3, 0.7
_ENCODER_RATE, _HEAD_RATE = 1e-4, 1.2e-3
_LAYER_DECAY = 0.93
_WARM_UP = 0.05
_STEPS_PER_REPORT, _STEPS_PER_CHECKPOINT = 10, 400
_DEV_EVERY = 8
_WITHOUT_NAMES = 0.15  # the share of such sentences of the treebank that a teacher of names reads

app = typer.Typer(add_completion=False)


def sentences(path: Path, nlp: Language) -> list[Doc]:
    docs = read_docs(path, nlp.vocab)
    return [sentence.as_doc(copy_user_data=True) for doc in docs for sentence in doc.sents]


def _has_proper(doc: Doc) -> bool:
    return any(token.pos_ == "PROPN" for token in doc)


def batches(docs: Sequence[Doc], tokenizer: Any, rng: random.Random) -> list[list[Doc]]:
    """Shuffled batches of sentences with as many word pieces, which waste nothing on padding."""
    sizes = map(len, tokenizer([doc.text for doc in docs])["input_ids"])
    found: list[list[Doc]] = [[]]
    for size, _, doc in sorted(zip(sizes, (rng.random() for _ in docs), docs, strict=True)):
        if size * (len(found[-1]) + 0.5) > _BATCH_PIECES and found[-1]:
            found.append([])
        found[-1].append(doc)
    rng.shuffle(found)
    return found


def plan(treebank: list[Doc], extra: list[Doc], epochs: int, tokenizer: Any) -> Iterator[list[Doc]]:
    """Every epoch has the whole treebank, and its share of the extra sentences."""
    rng = random.Random(0)
    rng.shuffle(extra)
    for epoch in range(epochs):
        yield from batches(treebank + extra[epoch::epochs], tokenizer, rng)


def n_frozen(encoder: torch.nn.Module, done: float) -> int:
    share = _FROZEN_AT_START + done * (_FROZEN_AT_END - _FROZEN_AT_START)
    return int(share * len(encoder.encoder.layer))


def encoder_optimizer(encoder: torch.nn.Module) -> torch.optim.Optimizer:
    encoder.requires_grad_(False)
    layers = encoder.encoder.layer[n_frozen(encoder, 0) :].requires_grad_(True)
    return layer_optimizer(layers, _LAYER_DECAY)


def learn(nlp: Language, batch: list[Doc], heads: Optimizer, losses: dict[str, float]) -> None:
    """Update the heads, and leave the encoder its gradients."""
    examples = [Example(input_doc(doc, ["sents"]), doc) for doc in batch]
    docs = [example.predicted for example in examples]
    transformer = nlp.get_pipe("transformer")
    transformer.update(examples, drop=0.1)
    for doc, data in zip(docs, transformer.listeners[0]._outputs, strict=True):
        doc._.trf_data = data
    for name, component in nlp.pipeline[nlp.pipe_names.index("transformer") + 1 :]:
        if name in SYNTAX_PARTS:
            component.set_annotations(docs, component.predict(docs))
        component.update(examples, drop=0.1, sgd=heads, losses=losses)


def save(nlp: Language, optimizer: torch.optim.Optimizer, step: int, folder: Path) -> None:
    staging = folder.with_name(folder.name + ".part")
    staging.parent.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(staging)
    torch.save({"step": step, "optimizer": optimizer.state_dict()}, staging / "progress.pt")
    shutil.rmtree(folder, ignore_errors=True)
    staging.rename(folder)


@app.command(context_settings=PASS_OVERRIDES)
def main(
    context: typer.Context,
    config: Path,
    output: Path,
    names: Path,
    extra: list[Path] = typer.Option([], help="Partly labelled Docs, seen once."),  # noqa: B008
    longest_extra: int = typer.Option(24, help="Longer sentences with one frame are left out."),
    epochs: int = 3,
    roles: bool = typer.Option(True, help="Without them and syntax, it learns only names."),
    processes: int = typer.Option(1, help="How many cores train at once."),
) -> None:
    settings = load_config(config, overrides=read_overrides(context.args), interpolate=False)
    if settings["paths"]["transformer"] == ROBERTA.name:
        settings["paths"]["transformer"] = ROBERTA.folder()
    if not roles:
        settings["nlp"]["pipeline"] = ["sentencizer", "transformer", NAME_TAGGER]
    progress = torch.load(output / "progress.pt") if output.exists() else None
    nlp = spacy.load(output) if progress else init_nlp(settings)
    model = nlp.get_pipe("transformer").model
    encoder = model.transformer
    int8.use_if_faster(encoder.encoder)
    draw_dropout_once(encoder)
    optimizer, heads = encoder_optimizer(encoder), Adam(beta2=0.98, L2=0.01, use_averages=False)
    if progress:
        optimizer.load_state_dict(progress["optimizer"])
    more = [
        doc
        for path in extra
        for doc in sentences(path, nlp)
        if len(doc) <= longest_extra * len(doc._.frames)
    ]
    more += read_docs(names / "teacher.spacy", nlp.vocab)
    treebank = sentences(Path(settings["paths"]["train"]), nlp)
    if not roles:
        rng = random.Random(0)
        treebank = [doc for doc in treebank if _has_proper(doc) or rng.random() < _WITHOUT_NAMES]
    dev = sentences(Path(settings["paths"]["dev"]), nlp)[::_DEV_EVERY]
    named = sentences(names / "dev.spacy", nlp)[::_DEV_EVERY]
    steps = list(plan(treebank, more, epochs, model.tokenizer))
    print(f"{len(steps)} steps, {sum(len(doc) for batch in steps for doc in batch)} words")
    first = progress["step"] if progress else 0

    def checkpoint(step: int) -> None:
        save(nlp, optimizer, step, output)
        print(f"on a sample of dev: {teacher_scores(nlp, dev, named)}", flush=True)
        encoder.train()

    def take(step: Step) -> None:
        encoder.encoder.layer[: n_frozen(encoder, step.done)].requires_grad_(False)
        heads.learn_rate = _HEAD_RATE * step.rate
        learn(nlp, steps[step.number], heads, step.losses)
        heads.step_schedules()
        take_step(optimizer, _ENCODER_RATE * step.rate)

    share_weights(encoder, [part.dense for _, part in nlp.pipeline if hasattr(part, "dense")])
    schedule = Schedule(len(steps), _WARM_UP, _STEPS_PER_REPORT, _STEPS_PER_CHECKPOINT)
    schedule.run(take, checkpoint, first, processes)


if __name__ == "__main__":
    app()
