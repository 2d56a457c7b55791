"""Words a second on one core: `bio_ner` against the `ner` of en_core_web_sm, each alone."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import spacy
import typer
from spacy.language import Language

from spacy_srl_ner.formats.corpus import read_docs


def words_a_second(nlp: Language, pipe: Any, texts: Sequence[str]) -> float:
    docs = [nlp.make_doc(text) for text in texts]
    started = time.process_time()
    for _ in pipe.pipe(docs, batch_size=32):
        pass
    return sum(map(len, docs)) / (time.process_time() - started)


def main(corpus: Path, host: str = "en_core_web_sm", rounds: int = 2) -> None:
    """Tokenising and loading are not timed. In the first round, every word is new to the caches."""
    nlp = spacy.load(host)
    pipes = {"ner": nlp.get_pipe("ner"), "bio_ner": nlp.add_pipe("bio_ner")}
    texts = [doc.text for doc in read_docs(corpus, nlp.vocab)]
    for pipe in pipes.values():
        pipe(nlp.make_doc("Interleukin 2 (IL-2) acts on T cells."))
    for number in range(1, rounds + 1):
        rates = {name: words_a_second(nlp, pipe, texts) for name, pipe in pipes.items()}
        listed = ", ".join(f"{name} {rate:,.0f}" for name, rate in rates.items())
        print(f"round {number}: {listed}; {rates['bio_ner'] / rates['ner']:.1f} times")


if __name__ == "__main__":
    typer.run(main)
