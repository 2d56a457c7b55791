import platform
import re
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from .processes import CORES, measure
from .sections import Benchmark
from .systems import BOTH, Peers, on_either_processor
from .texts import Texts

SECTIONS = (
    *("weights", "jobs", "throughput", "host", "json", "stages", "latency", "start"),
    *("first_run", "workers", "threads", "n_process", "scaling", "training"),
)
_PACKAGES = ("spacy", "thinc", "numba", "numpy", "python-crfsuite")
_NEWS = Path("corpora/prose/news.jsonl")


def main(
    data: Annotated[Path, typer.Argument(help="The converted corpora.")] = Path("data"),
    only: Annotated[list[str] | None, typer.Option(help=f"Any of {', '.join(SECTIONS)}.")] = None,
    host: Annotated[str, typer.Option(help="en_core_web_sm, as installed.")] = "en_core_web_sm",
    models: Annotated[Path, typer.Option(help="For python-crfsuite.")] = Path("training/crfsuite"),
    news: Annotated[Path, typer.Option(help="Whole articles, as JSONL.")] = _NEWS,
    rounds: Annotated[int, typer.Option(min=1)] = 3,
) -> None:
    """Time srl and bio_ner beside their peers, on Linux, and print Markdown tables of medians."""
    if unknown := set(only or ()) - set(SECTIONS):
        raise typer.BadParameter(f"--only takes {', '.join(SECTIONS)}, not {unknown.pop()}.")
    if not all((data / name).is_dir() for name in ("ewt", "examples", "jnlpba")):
        raise typer.BadParameter(
            f"{data} lacks corpora. Run `spacy project run convert`, and then bio-ner-convert."
        )
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    packages = ", ".join(f"{name} {version(name)}" for name in _PACKAGES)
    print(f"{len(CORES)} cores of {(processor or [platform.machine()])[0]}.", end=" ")
    print(f"Python {platform.python_version()}, {packages}. {rounds} rounds.\n")
    with TemporaryDirectory() as folder:
        texts = Texts(data, news, Path(folder))
        benchmark = Benchmark(data, texts, Peers(host, str(models)), rounds)
        for system in on_either_processor(BOTH):
            measure("latency", system, texts.sentences, benchmark.peers)  # to compile
        for section in only or SECTIONS:
            for report in getattr(benchmark, section)():
                print(report, flush=True)


if __name__ == "__main__":
    typer.run(main)
