"""Write EWT's splits as DocBins of paragraphs, and report what was left out."""

from collections import Counter
from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpora.corpus import write_docs
from spacy_srl_ner.formats.corpora.ewt import read_ewt
from spacy_srl_ner.formats.corpora.sentence import Sentence, to_doc


def paragraphs(corpora: Path, split: str, left_out: Counter[str]) -> list[list[Sentence]]:
    found: list[list[Sentence]] = []
    folders = corpora / "propbank-release", corpora / "UD_English-EWT"
    for document in read_ewt(*folders, split, left_out):
        for i, sentence in enumerate(document):
            if i == 0 or sentence.opens_paragraph:
                found.append([])
            found[-1].append(sentence)
    return found


def main(corpora: Path, output: Path) -> None:
    vocab = spacy.blank("en").vocab
    for split in ("train", "dev", "test"):
        left_out: Counter[str] = Counter()
        groups = paragraphs(corpora, split, left_out)
        write_docs(output / f"{split}.spacy", [to_doc(vocab, group) for group in groups])
        sentences = [sentence for group in groups for sentence in group]
        print(
            f"{split}: {len(sentences)} sentences, {sum(len(s.words) for s in sentences)} tokens, "
            f"{sum(len(s.frames) for s in sentences)} predicates. Left out: {dict(left_out)}"
        )


if __name__ == "__main__":
    typer.run(main)
