"""Write the demo sample as DocBins, every fifth sentence held out."""

from pathlib import Path

import spacy
import srsly
import typer

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData
from spacy_srl_ner.formats.corpora.corpus import write_docs
from spacy_srl_ner.formats.corpora.sentence import Sentence, to_doc

_SENTENCES_PER_DOC = 4


def read_sample(path: Path) -> list[Sentence]:
    sentences = []
    for record in srsly.read_jsonl(path):
        record["frames"] = [
            FrameData(predicate, sense, [ArgumentData(*argument) for argument in arguments])
            for predicate, sense, arguments in record["frames"]
        ]
        sentences.append(Sentence(**record))
    return sentences


def main(sample: Path, output: Path) -> None:
    vocab, sentences = spacy.blank("en").vocab, read_sample(sample)
    splits = {"train": [s for i, s in enumerate(sentences) if i % 5], "dev": sentences[::5]}
    for split, part in splits.items():
        starts = range(0, len(part), _SENTENCES_PER_DOC)
        docs = [to_doc(vocab, part[start : start + _SENTENCES_PER_DOC]) for start in starts]
        write_docs(output / f"{split}.spacy", docs)
        print(f"{split}: {len(part)} sentences")


if __name__ == "__main__":
    typer.run(main)
