"""The rate of `srl-ner annotate` on MEDLINE abstracts, and what it implies for all of PubMed.

It times the whole command, from gzipped JSONL to gzipped shards, in CPU time. A run on one
abstract is subtracted, since a long run does not notice starting up.
"""

import json
import resource
import subprocess
import sys
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import srsly
import typer

from spacy_srl_ner.formats.corpora.genia import read_genia_terms

PUBMED_ABSTRACTS = 35_000_000


class Run(NamedTuple):
    cpu_seconds: float
    output_bytes: int


def annotate(records: list[dict[str, str]], options: list[str]) -> Run:
    def cpu_seconds() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with TemporaryDirectory() as folder:
        source, shards = Path(folder, "abstracts.jsonl.gz"), Path(folder, "shards")
        srsly.write_gzip_jsonl(source, records)
        command = [sys.executable, "-m", "spacy_srl_ner", "annotate", str(source), "--gzip"]
        start = cpu_seconds()
        subprocess.run([*command, "--output", f"{shards}/", *options], check=True)
        return Run(cpu_seconds() - start, sum(f.stat().st_size for f in shards.glob("part-*")))


def main(corpora: Path, abstracts: int = 1000, pipe: str | None = None) -> None:
    genia = islice(read_genia_terms(corpora / "genia" / "GENIAcorpus3.02.xml"), abstracts)
    records = [{"id": abstract.identifier, "text": abstract.text} for abstract in genia]
    options = ["--pipe", pipe] if pipe else []
    annotate(records[:1], options)  # numba compiles on the first run ever
    start_up, whole = annotate(records[:1], options), annotate(records, options)
    seconds = whole.cpu_seconds - start_up.cpu_seconds
    rate = (len(records) - 1) / seconds
    words = sum(len(record["text"].split()) for record in records)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    figures = {
        "abstracts": len(records),
        "words_per_abstract": round(words / len(records)),
        "start_up_seconds": round(start_up.cpu_seconds, 1),
        "abstracts_per_second": round(rate, 1),
        "peak_megabytes": peak // (2**20 if sys.platform == "darwin" else 2**10),
        "pubmed_core_hours": round(PUBMED_ABSTRACTS / rate / 3600),
        "pubmed_gigabytes": round(PUBMED_ABSTRACTS * whole.output_bytes / len(records) / 1e9),
    }
    print(json.dumps(figures, indent=2))


if __name__ == "__main__":
    typer.run(main)
