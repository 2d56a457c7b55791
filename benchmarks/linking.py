"""What `bio_linker` adds to `bio_ner:pubmed`: CPU time, memory, and the time to open.

Each abstract is read once, so no cache has seen it. Run it after `srl-ner compile`. Linux only.
"""

import re
from pathlib import Path
from time import process_time

import typer

import spacy_srl_ner

_FILES = "biored/Test.PubTator", "bc5cdr/BC5CDR_Test.PubTator", "nlm_gene/NLMgene_Test.PubTator"
_WARM_UP = "Interleukin 2 (IL-2) and aspirin were given to mice with renal scarring."


def abstracts(corpora: Path) -> list[str]:
    lines = "".join((corpora / "biomedical" / file).read_text("utf-8") for file in _FILES)
    found = re.findall(r"^(\d+)\|t\|(.*)\n\1\|a\|(.*)", lines, re.MULTILINE)
    return list({number: f"{title} {abstract}" for number, title, abstract in found}.values())


def _megabytes() -> tuple[float, float]:
    """The process's own, and those of mapped files, which workers share."""
    status = Path("/proc/self/status").read_text()
    own, shared = (int(re.findall(rf"{key}:\s*(\d+)", status)[0]) for key in ("RssAnon", "RssFile"))
    return own / 1024, shared / 1024


def main(corpora: Path, weights: str = "biomedical") -> None:
    texts, nlp = abstracts(corpora), spacy_srl_ner.load("bio_ner:pubmed")
    nlp(_WARM_UP)
    started = process_time()
    docs = list(nlp.pipe(texts))
    recognising, before = process_time() - started, _megabytes()

    started = process_time()
    linker = nlp.add_pipe("bio_linker", config={"weights": weights})
    nlp(_WARM_UP)
    opening, started = process_time() - started, process_time()
    n_entities = sum(len(doc.spans["bio"]) for doc in linker.pipe(docs))
    linking = process_time() - started
    own, shared = (after - was for after, was in zip(_megabytes(), before, strict=True))

    print(f"{len(docs):,} abstracts, {sum(map(len, docs)):,} tokens, {n_entities:,} entities")
    print(f"pubmed: {recognising:.2f} CPU-seconds")
    print(f"bio_linker: {linking:.2f} CPU-seconds, which adds {linking / recognising:.0%}")
    print(f"Opening it and linking a first text: {opening:.2f} CPU-seconds")
    print(f"Memory: {own:.0f} MB more of its own, and {shared:.0f} MB of files that workers share")


if __name__ == "__main__":
    typer.run(main)
