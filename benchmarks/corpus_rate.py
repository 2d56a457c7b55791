"""The rate and the memory of `srl-ner annotate` on a long run, and what all of PubMed would cost.

GENIA's abstracts are repeated with new numbers in them, so that the vocabulary goes on growing.
Time and memory are those of the command and all its workers.
"""

import gzip
import json
import random
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
import typer

from scripts.tables import table
from spacy_srl_ner.formats.corpora.genia import read_genia_terms

PUBMED_ABSTRACTS = 35_000_000
_NUMBER = re.compile(r"\d{2,}")
_QUARTERS = "a quarter", "half", "three quarters", "the end"


class Usage(NamedTuple):
    cpu_seconds: float
    megabytes: list[float]  # of the largest process, each second


def write_abstracts(corpora: Path, count: int, file: Path) -> None:
    texts = [own.text for own in read_genia_terms(corpora / "genia" / "GENIAcorpus3.02.xml")]
    rng = random.Random(0)
    with gzip.open(file, "wt", compresslevel=1) as lines:
        for number, text in enumerate(islice(cycle(texts), count)):
            new = _NUMBER.sub(lambda _: str(rng.randrange(10, 10**6)), text)
            print(json.dumps({"id": number, "text": new}), file=lines)


@contextmanager
def spread_over(workers: int, *, dask: bool) -> Iterator[list[str]]:
    """The command's options."""
    if not dask:
        yield ["--workers", str(workers)]
        return
    from distributed import LocalCluster

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=workers, **options) as cluster:
        yield ["--scheduler", cluster.scheduler_address]


def watch(command: list[str]) -> Usage:
    seconds, megabytes = dict[int, float](), []
    running = subprocess.Popen(command)
    while running.poll() is None:
        sizes = [0]
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                times = process.cpu_times()
                seconds[process.pid] = times.user + times.system
                sizes.append(process.memory_info().rss)
        megabytes.append(max(sizes) / 2**20)
        time.sleep(1)
    if running.returncode:
        raise subprocess.CalledProcessError(running.returncode, command)
    return Usage(sum(seconds.values()), megabytes)


def main(
    corpora: Path,
    abstracts: int = 1_000_000,
    workers: int = 2,
    dask: bool = False,
    pipe: str = typer.Option("", help="One component, in place of --for pubmed."),
) -> None:
    job = (
        ["--pipe", pipe, "--format", "entities-csv"]
        if pipe
        else ["--for", "pubmed", "--format", "relations"]
    )
    with TemporaryDirectory() as folder, spread_over(workers, dask=dask) as spread:
        source, shards = Path(folder, "abstracts.jsonl.gz"), Path(folder, "shards")
        write_abstracts(corpora, abstracts, source)
        command = [sys.executable, "-m", "spacy_srl_ner", "annotate", str(source), "--gzip"]
        seconds, sizes = watch([*command, *job, *spread, "--output", f"{shards}/"])
        size = sum(file.stat().st_size for file in shards.glob("part-*"))
    scale = PUBMED_ABSTRACTS / abstracts
    figures = {
        "abstracts": f"{abstracts:,}",
        "a second, on a core": f"{abstracts / seconds:.0f}",
        **{
            f"MB by {name}": f"{max(sizes[: 1 + len(sizes) * number // len(_QUARTERS)]):.0f}"
            for number, name in enumerate(_QUARTERS, 1)
        },
        "PubMed, core-hours": f"{scale * seconds / 3600:.0f}",
        "PubMed, GB": f"{scale * size / 1e9:.0f}",
    }
    label = f"`{' '.join(job[:2])}`, {'Dask' if dask else 'workers'}"
    print(table(["", *figures], [[label, *figures.values()]], "corpus-rate"))


if __name__ == "__main__":
    typer.run(main)
