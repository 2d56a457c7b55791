"""Put the teacher's transformer on ONNX Runtime in 8 bits, and score it."""

from pathlib import Path

import spacy
import typer

from spacy_srl_ner.building.export import export_transformer
from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.learning.checkpoint import replacing

from ..scores import teacher_scores


def main(teacher: Path, data: Path, output: Path) -> None:
    if output.exists():
        return
    nlp = spacy.load(teacher)
    roles, names = (list(read_docs(data / n / "dev.spacy", nlp.vocab)) for n in ("ewt", "names"))
    exported = export_transformer(
        nlp, [s.as_doc() for doc in roles[::3] for s in [*doc.sents][-1:]]
    )
    with replacing(output) as folder:
        exported.to_disk(folder)
    print(f"on dev: {teacher_scores(exported, roles, names)}")


if __name__ == "__main__":
    typer.run(main)
