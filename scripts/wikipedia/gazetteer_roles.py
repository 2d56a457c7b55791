"""Train `joint_srl` with and without a dictionary's entities, and compare the two."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import spacy
import typer
from spacy.tokens import Doc
from spacy.training import Example

from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs, write_docs

from ..tables import table
from ..training import PASS_OVERRIDES, read_overrides, train_quietly

SPANS_KEY = "gazetteer"
GIVEN = ["tags", "parse", "spans", "predicates"]
ROLES = ["ARG0", "ARG1", "ARGM-LOC", "ARGM-TMP"]

app = typer.Typer(add_completion=False)


def coverage(docs: Sequence[Doc]) -> str:
    n_arguments = n_reached = 0
    for doc in docs:
        matched = {token.i for span in doc.spans[SPANS_KEY] for token in span}
        heads = [argument.head.i for frame in doc._.frames for argument in frame.arguments]
        n_arguments += len(heads)
        n_reached += sum(head in matched for head in heads)
    n_matches = sum(len(doc.spans[SPANS_KEY]) for doc in docs)
    return (
        f"{n_matches:,} matches, which hold the head of {n_reached / n_arguments:.1%} of arguments"
    )


def row(name: str, scores: dict[str, Any]) -> list[str]:
    by_role = scores["srl_per_role"]
    figures = [scores["srl_span_f"], scores["srl_head_f"], *(by_role[role]["f"] for role in ROLES)]
    return [name, *(f"{100 * figure:.1f}" for figure in figures)]


@app.command(context_settings=PASS_OVERRIDES)
def main(
    context: typer.Context, config: Path, dictionary: Path, train: Path, dev: Path, report: Path
) -> None:
    """Further options override the config, as they do for `spacy train`."""
    marker = spacy.blank("en")
    marker.add_pipe("ne_gazetteer", config={"set_ents": False}).from_disk(dictionary)
    splits = {
        split: list(marker.pipe(read_docs(path, marker.vocab)))
        for split, path in (("train", train), ("dev", dev))
    }
    rows = []
    with TemporaryDirectory() as name:
        paths = {split: Path(name) / f"{split}.spacy" for split in splits}
        for split, docs in splits.items():
            write_docs(paths[split], docs)
        overrides = read_overrides(context.args)
        overrides |= {"paths.train": str(paths["train"]), "paths.dev": str(paths["dev"])}
        for title, entities in (("No dictionary", None), ("Dictionary", SPANS_KEY)):
            nlp = train_quietly(config, overrides | {"components.joint_srl.entities": entities})
            gold = read_docs(paths["dev"], nlp.vocab)
            scores = nlp.evaluate([Example(input_doc(doc, GIVEN), doc) for doc in gold])
            rows.append(row(title, scores))
    text = table(["F1, predicates given", "Spans", "Heads", *ROLES], rows, "wikipedia-roles")
    text += "".join(f"\n{split}: {coverage(docs)}\n" for split, docs in splits.items())
    report.parent.mkdir(parents=True, exist_ok=True)
    report.write_text(text, encoding="utf-8")
    print(text)


if __name__ == "__main__":
    app()
