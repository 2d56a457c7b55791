"""Words a second from text on one core: `srl` beside a spaCy pipeline, in the same run."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path

import spacy
import typer
from spacy.tokens import Doc
from thinc.api import use_ops

from scripts.tables import table
from spacy_srl_ner.formats.corpus import read_docs


def cpu_seconds(job: Callable[[], Iterable[Doc]]) -> float:
    start = time.process_time()
    for _ in job():
        pass
    return time.process_time() - start


def main(corpus: Path, host: str = "en_core_web_sm", rounds: int = 3) -> None:
    ours = spacy.blank("en")
    srl = ours.add_pipe("srl")
    texts = [doc.text for doc in read_docs(corpus, ours.vocab)]
    stock = spacy.load(host)
    # Thinc's BLIS falls back to slow code on processors that it does not know.
    with use_ops("numpy", use_blis=False):
        tuned = spacy.load(host)
    parsed = list(tuned.pipe(texts))
    others = [name for name in stock.pipe_names if name not in ("tok2vec", "parser")]
    jobs: dict[str, Callable[[], Iterable[Doc]]] = {
        "srl, own syntax": lambda: ours.pipe(texts),
        "srl, own syntax, one text a call": lambda: map(ours, texts),
        "srl alone, on the host's parse": lambda: srl.pipe(parsed),
        "host, whole pipeline": lambda: stock.pipe(texts),
        "host, parser only": lambda: stock.pipe(texts, disable=others),
        "host on OpenBLAS, whole pipeline": lambda: tuned.pipe(texts),
        "host on OpenBLAS, parser only": lambda: tuned.pipe(texts, disable=others),
    }
    # The jobs take turns, so that a busy spell of the machine does not fall on one of them.
    timings = [{name: cpu_seconds(job) for name, job in jobs.items()} for _ in range(rounds)]
    words = sum(map(len, parsed))
    rows = ([name, f"{words / min(t[name] for t in timings):,.0f}"] for name in jobs)
    print(table([f"{len(texts)} texts, {words:,} words", "words a second"], rows))


if __name__ == "__main__":
    typer.run(main)
