"""Copy labelled Docs as the role models' inputs, half with a weaker parser's tags and trees.

The student's parser will be better than that one, and worse than the labels. Role models that saw
only right trees would lose a predicate or an argument to every slip of it.
"""

from pathlib import Path

import spacy
import typer

from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs, write_docs
from spacy_srl_ner.ready.syntax import SyntaxChain


def main(weights: str, source: Path, output: Path) -> None:
    """WEIGHTS is a bundle with a parser. Finished files of OUTPUT are kept."""
    chain, vocab = SyntaxChain.of(weights), spacy.blank("en").vocab
    for file in sorted(source.glob("*/*.spacy")):
        if not (target := output / file.relative_to(source)).exists():
            given = (["tags", "parse", "ents"], ["sents", "ents"])
            docs = [input_doc(doc, given[i % 2]) for i, doc in enumerate(read_docs(file, vocab))]
            list(chain.pipe(docs[1::2]))
            write_docs(target, docs)


if __name__ == "__main__":
    typer.run(main)
