"""The time and memory that `ne_gazetteer` needs for a large dictionary of made-up names."""

import random
import resource
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import spacy
import typer

from spacy_srl_ner.formats.records.patterns import pattern_lines

SYLLABLES = [consonant + vowel for consonant in "bdfghklmnprstvz" for vowel in "aeiou"]
PROSE = "The committee met on Monday and, after a long debate, agreed to send a letter to {}."


def made_up_names(count: int) -> Iterator[str]:
    """Names of one to four words. The first word is often a common one, as first names are."""
    rng = random.Random(0)
    words = ["".join(rng.choices(SYLLABLES, k=4)).title() for _ in range(count // 2)]
    for _ in range(count):
        first = words[int(len(words) ** rng.random()) - 1]
        yield " ".join([first, *rng.choices(words, k=rng.choice([0, 1, 1, 1, 2, 3]))])


@contextmanager
def timed(step: str) -> Iterator[None]:
    started = time.process_time()
    yield
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{step}: {time.process_time() - started:.2f} CPU-seconds, peak so far {peak:.0f} MB")


def main(entries: int = 1_000_000, sentences: int = 10_000) -> None:
    with TemporaryDirectory() as name:
        source, saved = Path(name) / "entries.jsonl", Path(name) / "pipeline"
        with source.open("w", encoding="utf-8") as file:
            patterns = ({"label": "PERSON", "pattern": name} for name in made_up_names(entries))
            file.writelines(pattern_lines(patterns))
        nlp = spacy.blank("en")
        with timed(f"Read {entries:,} entries"):
            nlp.add_pipe("ne_gazetteer").from_disk(source)
        with timed("Save"):
            nlp.to_disk(saved)
        print(f"On disk: {sum(f.stat().st_size for f in saved.rglob('*.npz')) / 1e6:.0f} MB")
        with timed("Load"):
            nlp = spacy.load(saved)
    names = list(made_up_names(entries))[:sentences]
    texts = [" ".join(map(PROSE.format, names[i : i + 10])) for i in range(0, len(names), 10)]
    for step in ("first", "second"):
        docs = [nlp.make_doc(text) for text in texts]
        with timed(f"Match {sum(map(len, docs)):,} tokens, {step} time"):
            found = sum(len(doc.ents) for doc in nlp.pipe(docs))
    print(f"Found {found:,} of {len(names):,} names")


if __name__ == "__main__":
    typer.run(main)
