"""Score entity weights from raw text, by exact match, on the classes that each corpus marks."""

from pathlib import Path
from typing import Any

import typer
from spacy.language import Language
from spacy.training import Example

import spacy_srl_ner
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.scoring.entities import score_entities

from ..scores import percent
from ..tables import table
from .corpora import LABELS

_TITLES = {
    "biored": "BioRED",
    "bc5cdr": "BC5CDR",
    "ncbi": "NCBI-disease",
    "nlm_gene": "NLM-Gene",
    "tmvar": "tmVar 3",
    "linnaeus": "LINNAEUS",
    "nlm_chem": "NLM-Chem",
}


def scores_of(nlp: Language, file: Path) -> dict[str, Any]:
    gold = list(read_docs(file, nlp.vocab))
    return score_entities(map(Example, nlp.pipe(doc.text for doc in gold), gold))


def score_table(nlp: Language, folders: list[Path]) -> str:
    rows = []
    for file in (file for folder in folders for file in sorted(folder.glob("*.spacy"))):
        scores = scores_of(nlp, file)
        by_class = scores["spans_bio_per_type"]
        classes = [percent(by_class[name], "f")[0] if name in by_class else "" for name in LABELS]
        overall = percent(scores, "spans_bio_p", "spans_bio_r", "spans_bio_f")
        rows.append(
            [f"{_TITLES.get(file.stem, file.stem)}, {file.parent.name}", *overall, *classes]
        )
    return table(["", "P", "R", "F1", *LABELS], rows, "pubmed")


def main(folders: list[Path], weights: str = "pubmed") -> None:
    print(score_table(spacy_srl_ner.load(f"bio_ner:{weights}"), folders))


if __name__ == "__main__":
    typer.run(main)
