"""Let the teacher label every file of a folder. A rerun, or a run beside it, takes those left."""

import time
from contextlib import suppress
from pathlib import Path

import typer
from filelock import FileLock, Timeout
from spacy.tokens import Doc

from spacy_srl_ner.annotations.heads import span_head
from spacy_srl_ner.annotations.storage import FrameData, read_frames, write_frames
from spacy_srl_ner.formats.corpus import read_docs, write_docs

from .teacher import Teacher


def _keep_gold(sentence: Doc, known: dict[int, FrameData]) -> None:
    """The teacher only completes a sentence that people have labelled in part."""
    heads = [token.head.i for token in sentence]
    frames = {frame.predicate: frame for frame in read_frames(sentence)}
    for predicate, frame in known.items():
        arguments = [a._replace(head=span_head(heads, a.start, a.end)) for a in frame.arguments]
        frames[predicate] = frame._replace(arguments=arguments)
    write_frames(sentence, frames.values())


def label_file(teacher: Teacher, source: Path, target: Path) -> None:
    started = time.monotonic()
    paragraphs = [
        [sentence.as_doc(copy_user_data=True) for sentence in doc.sents]
        for doc in read_docs(source, teacher.nlp.vocab)
    ]
    flat = [sentence for sentences in paragraphs for sentence in sentences]
    gold = [{frame.predicate: frame for frame in read_frames(sentence)} for sentence in flat]
    teacher.label(flat)
    for sentence, known in zip(flat, gold, strict=True):
        if known:
            _keep_gold(sentence, known)
    docs = [Doc.from_docs(sentences, ensure_whitespace=False) for sentences in paragraphs]
    unfinished = target.with_suffix(".part")
    write_docs(unfinished, docs)
    unfinished.rename(target)
    print(f"{target}: {sum(map(len, docs))} words, {time.monotonic() - started:.0f} s", flush=True)


def main(model: Path, texts: Path, output: Path) -> None:
    teacher = Teacher(model)
    output.mkdir(parents=True, exist_ok=True)
    for source in sorted(texts.glob("*.spacy")):
        with suppress(Timeout), FileLock(output / f".{source.stem}.lock", blocking=False):
            if not (output / source.name).exists():
                label_file(teacher, source, output / source.name)


if __name__ == "__main__":
    typer.run(main)
