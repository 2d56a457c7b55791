"""Let the teacher label every file of a folder. A rerun, or a run beside it, takes those left."""

import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import typer
from filelock import FileLock, Timeout
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_srl_ner.annotations.heads import span_head
from spacy_srl_ner.annotations.storage import FrameData, read_frames, write_frames
from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs, write_docs

from .hints import Projection
from .patterns import mend_causes
from .teacher import Teacher

_SAMPLE_DOCS = 200


def _keep_gold(doc: Doc, known: list[FrameData]) -> None:
    """The teacher only completes a Doc that is labelled in part."""
    heads = [token.head.i for token in doc]
    frames = {frame.predicate: frame for frame in read_frames(doc)}
    for frame in known:
        arguments = [a._replace(head=span_head(heads, a.start, a.end)) for a in frame.arguments]
        frames[frame.predicate] = frame._replace(arguments=arguments)
    write_frames(doc, frames.values())


def label_docs(teacher: Teacher, projection: Projection, given: list[Doc]) -> list[Doc]:
    """The Docs of a treebank keep their labels, and gain only the teacher's vectors."""
    if all(doc.has_annotation("DEP") for doc in given):
        projection.store(teacher.encode(given))
        return given
    docs = [input_doc(doc, ["sents"]) for doc in given]
    tokens = teacher.encode(docs)
    projection.store(tokens)
    teacher.label(tokens)
    for doc, known in zip(docs, map(read_frames, given), strict=True):
        mend_causes(doc)
        if known:
            _keep_gold(doc, known)
    return docs


def main(model: Path, texts: Path, output: Path) -> None:
    teacher = Teacher(model, read_docs(texts / "gold", Vocab()))
    sample = list(read_docs(texts / "prose" / "000.spacy", teacher.nlp.vocab))[:_SAMPLE_DOCS]
    projection = Projection(np.asarray(teacher.encode(sample).vectors))
    for source in sorted(texts.glob("*/*.spacy")):
        target, started = output / source.relative_to(texts), time.monotonic()
        with suppress(Timeout), FileLock(source.with_suffix(".lock"), blocking=False):
            if not target.exists():
                docs = label_docs(teacher, projection, list(read_docs(source, teacher.nlp.vocab)))
                write_docs(target.with_suffix(".part"), docs)
                target.with_suffix(".part").rename(target)
                seconds = time.monotonic() - started
                print(f"{target}: {sum(map(len, docs))} words, {seconds:.0f} s", flush=True)


if __name__ == "__main__":
    typer.run(main)
