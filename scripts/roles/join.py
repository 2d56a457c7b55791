"""Save the components of several trained pipelines as one pipeline."""

from pathlib import Path

import spacy
import typer


def main(pipelines: list[Path], output: Path) -> None:
    nlp, *others = map(spacy.load, pipelines)
    for other in others:
        for name in other.pipe_names:
            nlp.add_pipe(name, source=other)
    nlp.to_disk(output)


if __name__ == "__main__":
    typer.run(main)
