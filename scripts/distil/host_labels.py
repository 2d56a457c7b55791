"""Copy labelled Docs, with the tags, trees and entities of a spaCy pipeline for their own."""

from pathlib import Path

import spacy
import typer

from ..roles.apply import replace_layers

_PROSE_FILES = 32  # of 25,000 words


def main(host: str, labelled: Path, output: Path) -> None:
    """Finished files of OUTPUT are kept."""
    nlp = spacy.load(host)
    files = sorted(labelled.glob("prose/*.spacy"))[:_PROSE_FILES]
    for file in [*files, *labelled.glob("partial/*.spacy"), *labelled.glob("gold/*.spacy")]:
        if not (target := output / file.relative_to(labelled)).exists():
            replace_layers(nlp, file, target, ["tags", "parse", "ents"], ["sents"])


if __name__ == "__main__":
    typer.run(main)
