"""Replace some layers of gold DocBins by a pipeline's predictions, and keep the rest."""

from pathlib import Path
from typing import Annotated

import spacy
import typer
from spacy.language import Language

from spacy_srl_ner.formats.corpora.corpus import TOKEN_LAYERS, input_doc, read_docs, write_docs

Layers = Annotated[list[str], typer.Option(help=f"Any of {list(TOKEN_LAYERS)}. May be repeated.")]


def replace_layers(
    nlp: Language, source: Path, output: Path, layers: list[str], given: list[str]
) -> None:
    attributes = [attribute for name in layers for attribute in TOKEN_LAYERS[name]]
    docs = list(read_docs(source, nlp.vocab))
    predictions = nlp.pipe((input_doc(doc, given) for doc in docs), batch_size=64)
    for doc, predicted in zip(docs, predictions, strict=True):
        doc.from_array(attributes, predicted.to_array(attributes))
    write_docs(output, docs)


def main(model: str, files: list[Path], layer: Layers, given: Layers = ["sents"]) -> None:  # noqa: B006
    """FILES are pairs of a source and its output."""
    nlp = spacy.load(model)
    # spaCy's `ner` has an encoder of its own, and reads nothing from the other components.
    if "ents" not in layer or layer == ["ents"]:
        nlp.select_pipes(disable=[n for n in nlp.pipe_names if (n == "ner") != ("ents" in layer)])
    for source, output in zip(files[::2], files[1::2], strict=True):
        replace_layers(nlp, source, output, layer, given)


if __name__ == "__main__":
    typer.run(main)
