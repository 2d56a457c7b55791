"""Mine word classes from the unlabelled articles and the text of the training corpora."""

from collections.abc import Iterator
from pathlib import Path

import spacy
import typer
from spacy.tokens import Doc

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.learning.batching import chunks
from spacy_srl_ner.ner.boundary.word_classes import GRAINS, mine_word_classes, write_word_classes
from spacy_srl_ner.ner.pieces import Pieces

from .corpora import raw_articles

_DIMENSIONS = 80
_BATCH = 100_000  # tokens


def _docs(corpora: Path, labelled: list[Path]) -> Iterator[Doc]:
    vocab = spacy.blank("en").vocab
    for name in ("elife", "pmc_trials"):
        for article in raw_articles(corpora / "biomedical", name):
            # Pieces are the same however the text is tokenised.
            yield Doc(
                vocab, " ".join([article["title"], *article["abstract"], *article["body"]]).split()
            )
    for path in labelled:
        yield from read_docs(path, vocab)


def main(corpora: Path, labelled: list[Path], output: Path) -> None:
    batches = map(Pieces, chunks(_docs(corpora, labelled), len, _BATCH, _BATCH))
    table = mine_word_classes(batches, GRAINS, _DIMENSIONS)
    write_word_classes(output, table)
    print(f"{table.shape[1]} words")


if __name__ == "__main__":
    typer.run(main)
