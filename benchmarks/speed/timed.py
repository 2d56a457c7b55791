"""One measurement, in a process of its own so that no cache or memory carries over.

It takes a JSON job as its argument, loads the system, prints a line, and starts on reading one.
Its last line is the result.
"""

import gc
import json
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory, TemporaryFile
from time import perf_counter
from typing import Any

import spacy_srl_ner

from . import stages
from .systems import Peers, load

_WARM_UP = "Interleukin 2 (IL-2) was given to the mice.\n\nIt made their T cells grow."


def _texts(file: str) -> Iterator[str]:
    with Path(file).open(encoding="utf-8") as lines:
        yield from (json.loads(line)["text"] for line in lines)


def _peak_megabytes() -> float:
    # getrusage would count the parent's memory too.
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def rate(nlp: Any, file: str, threads: int = 1, **options: int) -> dict[str, float]:
    for _, component in nlp.pipeline if threads > 1 else ():
        component.threads = threads
    nlp.max_length, start = sys.maxsize, perf_counter()
    words = sum(map(len, nlp.pipe(_texts(file), **options)))
    return {"rate": words / (perf_counter() - start), "words": words, "memory": _peak_megabytes()}


def pipe_alone(nlp: Any, file: str, pipes: str) -> dict[str, float]:
    """From where `command` starts: the weights are in memory, but no pipeline is built."""
    start = perf_counter()
    words = rate(spacy_srl_ner.load(*pipes.split(" and ")), file)["words"]
    return {"seconds": perf_counter() - start, "words": words}


def command(nlp: Any, file: str, pipes: str, table: str, suffix: str) -> dict[str, float]:
    """`srl-ner annotate` from the file to a table."""
    from spacy_srl_ner.cli import app  # not into the peers' memory

    with TemporaryDirectory() as folder:
        options = [f"--pipe={pipe}" for pipe in pipes.split(" and ")]
        options += ["--format", table, "--output", f"{folder}/table{suffix}"]
        app(["annotate", "--text", _WARM_UP, *options], standalone_mode=False)
        gc.collect()
        start = perf_counter()
        app(["annotate", file, *options], standalone_mode=False)
        return {"seconds": perf_counter() - start, "memory": _peak_megabytes()}


def added_time(nlp: Any, file: str, syntax: str) -> dict[str, float]:
    """What `srl` takes on the host's Docs, as a share of the host's time."""
    start = perf_counter()
    docs = list(nlp.pipe(_texts(file)))
    own = perf_counter() - start
    nlp.add_pipe("srl", config={"syntax": syntax})
    nlp(_WARM_UP)
    start = perf_counter()
    words = sum(map(len, nlp.get_pipe("srl").pipe(docs, batch_size=nlp.batch_size)))
    added = perf_counter() - start
    return {"share": added / own, "rate": words / added}


def json_share(nlp: Any, file: str) -> dict[str, float]:
    """What building and writing the command's JSONL takes, as a share of that and annotating."""
    from spacy_srl_ner.tables.results import format_json  # not into the peers' memory

    texts = list(_texts(file))
    spent, start = 0.0, perf_counter()
    with TemporaryFile() as output:
        for number, doc in enumerate(nlp.pipe(texts)):
            annotated = perf_counter()
            output.write(format_json(doc, {"id": number}).encode())
            spent += perf_counter() - annotated
    return {"share": spent / (perf_counter() - start)}


def latency(nlp: Any, file: str) -> dict[str, float]:
    def seconds(text: str) -> float:
        start = perf_counter()
        nlp(text)
        return perf_counter() - start

    passes = [list(map(seconds, _texts(file))) for _ in range(2)]
    return {"seconds": median(passes[-1])}


def by_stage(nlp: Any, file: str) -> dict[str, float]:
    """Microseconds a word."""
    spent = stages.watch(nlp)
    found = rate(nlp, file)
    spent["the rest"] = found["words"] / found["rate"] - sum(spent.values())
    return {stage: 1e6 * seconds / found["words"] for stage, seconds in spent.items()}


MEASURES: dict[str, Callable[..., dict[str, float]]] = {
    measure.__name__: measure
    for measure in (rate, pipe_alone, command, added_time, json_share, latency, by_stage)
}

if __name__ == "__main__":
    job = json.loads(sys.argv[1])
    system = load(job["system"], Peers(*job["peers"]))
    system(_WARM_UP)
    gc.collect()  # or the one search through all that loading made would fall in the timing
    print("ready", flush=True)
    input()
    print(json.dumps(MEASURES[job["measure"]](system, job["file"], **job["options"])))
