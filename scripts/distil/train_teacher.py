"""Train the teacher on roles, syntax and names. A rerun goes on from its last checkpoint.

`spacy train` could not give the role model the trees that the parser finds as it learns.
"""

import random
from collections.abc import Iterator
from pathlib import Path

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.training.initialize import init_nlp
from spacy.vocab import Vocab
from thinc.api import Adam, Optimizer

from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs
from spacy_srl_ner.learning.batching import chunks
from spacy_srl_ner.ready.tasks import SYNTAX_PARTS

from ..scores import dev_score, name_score
from . import torch_encoder  # noqa: F401  (it registers what the config names)
from .labeller import Labeller
from .patterns import pattern_docs
from .shared import share_weights
from .steps import Schedule, Step, save_at, saved_step
from .students import ENCODER, TEACHER, teacher_config
from .texts import has_rare_construction

_EPOCHS = 2
_PATTERN_SENTENCES = 2400
_LONGEST_EXAMPLE = 24  # words to a frame: longer ones teach too little for their cost
_WARM_UP = 0.06
_STEPS_PER_REPORT, _STEPS_PER_CHECKPOINT = 25, 500
_DEV_EVERY = 4


def sentences(path: Path, vocab: Vocab) -> list[Doc]:
    docs = read_docs(path, vocab)
    return [sentence.as_doc(copy_user_data=True) for doc in docs for sentence in doc.sents]


def rehearsed(labeller: Labeller, named: list[Doc]) -> list[Doc]:
    """Sentences with names, and with the trees and frames that the teacher gives them at first.
    From names alone it would forget those."""
    kept, bare = list[Doc](), list[Doc]()
    for doc in named:
        (kept if doc.has_annotation("DEP") or has_rare_construction(doc.text) else bare).append(doc)
    batches = chunks(bare, len, 20_000, 20_000)
    return kept + [doc for batch in batches for doc in labeller.label(batch)]


def plan(repeated: list[Doc], once: list[Doc]) -> Iterator[list[Doc]]:
    rng = random.Random(0)
    rng.shuffle(once)
    for epoch in range(_EPOCHS):
        docs = repeated + once[epoch::_EPOCHS]
        yield from chunks(rng.sample(docs, len(docs)), len, TEACHER.batch, TEACHER.batch)


def learn(nlp: Language, batch: list[Doc], optimizer: Optimizer, losses: dict[str, float]) -> None:
    examples = [Example(input_doc(doc, ["sents"]), doc) for doc in batch]
    docs = [example.predicted for example in examples]
    encoder = nlp.get_pipe(ENCODER)
    encoder.update(examples, sgd=optimizer)
    encoder.set_annotations(docs, encoder.listeners[0]._outputs)
    for name, component in nlp.pipeline[1:]:
        if name in SYNTAX_PARTS:
            component.set_annotations(docs, component.predict(docs))
        component.update(examples, drop=TEACHER.dropout, sgd=optimizer, losses=losses)


def main(
    start: Path,
    data: Path,
    output: Path,
    processes: int = typer.Option(1, help="How many cores train at once."),
) -> None:
    """START is a bundle with a transformer, from which the teacher goes on."""
    nlp = spacy.load(output) if output.exists() else init_nlp(teacher_config(data, start))
    vocab, first = nlp.vocab, saved_step(output)
    treebank = sentences(data / "names" / "ewt.spacy", vocab)
    named = list(read_docs(data / "names" / "teacher.spacy", vocab))
    patterns = list(pattern_docs(nlp, _PATTERN_SENTENCES, random.Random(1)))
    repeated = treebank + rehearsed(Labeller.of_bundle(start, treebank), named) + patterns
    once = [
        doc
        for corpus in ("examples", "masc")
        for doc in sentences(data / corpus / "train.spacy", vocab)
        if len(doc) <= _LONGEST_EXAMPLE * len(doc._.frames)
    ]
    steps = list(plan(repeated, once))
    print(f"{len(steps)} steps, {sum(len(doc) for batch in steps for doc in batch)} words")
    roles, names = (
        sentences(data / n / "dev.spacy", vocab)[::_DEV_EVERY] for n in ("ewt", "names")
    )

    def checkpoint(step: int) -> None:
        save_at(step, nlp, output)
        scores = 100 * dev_score(nlp, roles), 100 * name_score(nlp, names)
        print("on a sample of dev: roles {:.1f}, names {:.1f}".format(*scores), flush=True)

    optimizer = Adam(beta2=0.98, L2=0.01, use_averages=False)

    def take(step: Step) -> None:
        optimizer.learn_rate = TEACHER.rate * step.rate
        learn(nlp, steps[step.number], optimizer, step.losses)

    share_weights(nlp.get_pipe(ENCODER).network, [part.dense for _, part in nlp.pipeline[1:]])
    schedule = Schedule(len(steps), _WARM_UP, _STEPS_PER_REPORT, _STEPS_PER_CHECKPOINT)
    schedule.run(take, checkpoint, first, processes)


if __name__ == "__main__":
    typer.run(main)
