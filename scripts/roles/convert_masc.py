"""Write PropBank's MASC files as DocBins. Only verbs are marked there, so the Docs are partial."""

from dataclasses import replace
from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpora.conll2012 import read_conll2012
from spacy_srl_ner.formats.corpora.corpus import write_docs
from spacy_srl_ner.formats.corpora.sentence import to_doc

_FILES = {"train": "spoken-train.gold_conll", "dev": "written-dev.gold_conll"}


def main(corpora: Path, output: Path) -> None:
    vocab = spacy.blank("en").vocab
    for split, name in _FILES.items():
        # The tags follow other rules than EWT's, and have no universal ones beside them.
        docs = [
            to_doc(vocab, [replace(sentence, tags=None, tree=None, is_partial=True)])
            for sentence in read_conll2012(corpora / "masc" / name)
        ]
        write_docs(output / f"{split}.spacy", docs)
        print(f"{split}: {len(docs)} sentences, {sum(map(len, docs))} tokens")


if __name__ == "__main__":
    typer.run(main)
