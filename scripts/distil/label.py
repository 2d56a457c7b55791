"""Label the texts, a file at a time. A rerun, or a run beside it, takes those that are left."""

import time
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np
import srsly
import typer
from filelock import FileLock, Timeout
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.heads import span_head
from spacy_srl_ner.annotations.storage import FrameData, read_frames, write_frames
from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs, write_docs
from spacy_srl_ner.learning.archive import WEIGHTS_FILE
from spacy_srl_ner.ready.catalog import find_bundle
from spacy_srl_ner.ready.tasks import ROLES

from ..corpora.fetch import hash_of
from .hints import Projection, read_hints
from .labeller import Labeller
from .mending import mend_causes, share_objects
from .sources import ASSISTANT_FILE
from .texts import ASSISTED

_SAMPLE_DOCS = 250
_IMITATED_FILES = 2


def _keep_gold(doc: Doc, known: list[FrameData]) -> None:
    """The labeller only completes a Doc that is labelled in part."""
    heads = [token.head.i for token in doc]
    frames = {frame.predicate: frame for frame in read_frames(doc)}
    for frame in known:
        arguments = [a._replace(head=span_head(heads, a.start, a.end)) for a in frame.arguments]
        frames[frame.predicate] = frame._replace(arguments=arguments)
    write_frames(doc, frames.values())


def label_docs(
    labeller: Labeller, projection: Projection, given: list[Doc], *, is_treebank: bool
) -> list[Doc]:
    """The Docs of a treebank keep their trees and frames, and gain only names and vectors."""
    docs = given if is_treebank else [input_doc(doc, ["sents"]) for doc in given]
    tokens = labeller.encode(docs)
    projection.store(tokens)
    if not is_treebank:
        labeller.label(tokens)
        for doc, known in zip(docs, map(read_frames, given), strict=True):
            mend_causes(doc)
            if known:
                _keep_gold(doc, known)
            share_objects(doc)
    labeller.complete_names(tokens, given)
    return docs


def label_names(labeller: Labeller, given: list[Doc]) -> list[Doc]:
    """In place. The Docs whose names are all known cost nothing."""
    if unknown := [d for d in given if not d.has_annotation("ENT_IOB", require_complete=True)]:
        labeller.complete_names(labeller.encode(unknown), unknown)
    return given


def _principal_axes(teacher: Labeller, texts: Path) -> Projection:
    sample = list(islice(read_docs(texts / "prose" / "000.spacy", Vocab()), _SAMPLE_DOCS))
    return Projection.of(np.asarray(teacher.encode(sample).vectors))


def _imitation(assistant: Labeller, labelled: Path) -> Projection:
    files = sorted(labelled.glob("*.spacy"))[:_IMITATED_FILES]
    docs = [doc for file in files for doc in read_docs(file, Vocab())]
    tokens = assistant.encode(docs)
    return Projection.imitating(np.asarray(tokens.vectors), read_hints(docs)[tokens.source])


def main(
    model: str,
    texts: Path,
    output: Path,
    assistant: bool = typer.Option(False, help="MODEL is weights of srl."),
    files: int | None = typer.Option(None, help="The most to label in each folder."),
) -> None:
    """MODEL is the exported teacher, which goes first. An assistant labels more/ and partial/."""
    vocab = Vocab()
    projection: Projection | None
    treebank = read_docs(texts / "gold", vocab)
    if assistant:
        labeller = Labeller.assistant(model, treebank)
        projection = _imitation(labeller, output / "prose")
        used = hash_of(find_bundle(ROLES.factory, model).folder, [WEIGHTS_FILE])
        srsly.write_json(output / ASSISTANT_FILE, {f"srl:{model}": used})
    else:
        labeller = Labeller.teacher(Path(model), treebank)
        projection = _principal_axes(labeller, texts) if labeller.knows_roles else None
    folders = (
        f for f in sorted(texts.iterdir(), reverse=True) if (f.name in ASSISTED) == assistant
    )
    for source in (f for folder in folders for f in sorted(folder.glob("*.spacy"))[:files]):
        target, started = output / source.relative_to(texts), time.monotonic()
        with suppress(Timeout), FileLock(source.with_suffix(".lock"), blocking=False):
            if not target.exists():
                given, is_treebank = list(read_docs(source, vocab)), source.parent.name == "gold"
                if projection:
                    docs = label_docs(labeller, projection, given, is_treebank=is_treebank)
                else:
                    docs = label_names(labeller, given)
                write_docs(target.with_suffix(".part"), docs)
                target.with_suffix(".part").rename(target)
                seconds = time.monotonic() - started
                print(f"{target}: {sum(map(len, docs))} words, {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    typer.run(main)
