"""The benchmark's tables. Within a round the systems take turns, and a ratio is the median of the
rounds' own, so that a busy spell of the machine falls on both sides of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from scripts.tables import table
from spacy_srl_ner.ready.tasks import PURPOSES

from . import systems
from .processes import CORES, ONE_CORE, first_line, measure, run
from .systems import BIO_NER, BOTH, CRFSUITE, HOST, HOST_NER, ON_OPENBLAS, SRL, TOKENIZER, Peers
from .texts import SHAPES, SIZES, Texts

_TITLES = {
    SRL: "`srl`, `fast`",
    systems.WITH_NAMES: "`srl` and `general_ner`",
    systems.ACCURATE: "`srl`, `accurate`",
    HOST: "the peer of `srl`, all of `en_core_web_sm`",
    BIO_NER: "`bio_ner`, `jnlpba`",
    systems.PUBMED: "`bio_ner`, `pubmed`",
    HOST_NER: "the peer of `bio_ner`, its `ner`",
}
_SENTENCE = "GATA-3 activates the IL-5 promoter in T cells."


def _on_either_blas(*names: str) -> list[str]:
    return [name + blas for name in names for blas in ("", ON_OPENBLAS)]


def _ratio(above: np.ndarray, below: np.ndarray) -> str:
    ratios = above / below
    digits = 1 if np.median(ratios) > 3 else 2
    spread = f" ({ratios.min():.{digits}f} to {ratios.max():.{digits}f})" if len(ratios) > 1 else ""
    return f"{np.median(ratios):.{digits}f}{spread}"


@dataclass
class Benchmark:
    data: Path
    texts: Texts
    peers: Peers
    rounds: int

    def weights(self) -> Iterator[str]:
        """Each set of weights against spaCy's small pipeline, on one core."""
        for ours, peer, file in (
            ((SRL, systems.WITH_NAMES, systems.ACCURATE), HOST, self.texts.general),
            ((BIO_NER, systems.PUBMED), HOST_NER, self.texts.abstracts),
        ):
            peers = _on_either_blas(peer)
            found = self._in_turn([*ours, *peers], partial(self._rate_and_memory, file))
            rows = [
                [_TITLES[name], f"{median(rates):,.0f}", f"{median(memory):,.0f}"]
                + [_ratio(rates, found[other][0]) if name in ours else "" for other in peers]
                for name, (rates, memory) in found.items()
                if name in _TITLES
            ]
            ratios = "times the peer", "times the peer on OpenBLAS"
            yield table(["", "words a second", "peak MB", *ratios], rows, "speed")

    def _rate_and_memory(self, file: str, system: str) -> list[float]:
        found = self._one("rate", system, file)
        return [found["rate"], found["memory"]]

    def jobs(self) -> Iterator[str]:
        """From a file to a table, against `nlp.pipe` alone with the same components."""

        def cost(pipes: str, file: str, layout: str, suffix: str) -> list[float]:
            if not suffix:
                (found,) = measure("pipe_alone", pipes, file, self.peers, pipes=pipes)
                return [found["seconds"], found["words"]]
            job = {"pipes": pipes, "table": layout, "suffix": suffix}
            (found,) = measure("command", pipes, file, self.peers, [ONE_CORE], **job)
            return [found["seconds"], found["memory"]]

        general, abstracts, rows = self.texts.general, self.texts.abstracts, []
        for title, *job in (
            ("`srl`, statements of short texts", SRL, general, "statements"),
            ("`--for news`, statements of short texts", systems.NEWS, general, "statements"),
            ("`--for news`, statements of articles", systems.NEWS, self.texts.news(), "statements"),
            ("`srl` and `bio_ner`, statements of abstracts", BOTH, abstracts, "statements"),
            (
                "`--for pubmed`, statements of abstracts",
                systems.FOR_PUBMED,
                abstracts,
                "statements",
            ),
        ):
            found = self._in_turn(["", ".csv", ".parquet"], partial(cost, *job))
            (alone, words), (to_csv, memory), (to_parquet, more) = found.values()
            figures = (f"{median(each):,.0f}" for each in (words / to_csv, memory, more))
            rows.append([title, *figures, _ratio(to_csv, alone), _ratio(to_parquet, alone)])
        ratios = (f"time to {kind}, against `nlp.pipe`" for kind in ("CSV", "Parquet"))
        header = ["", "words a second", "peak MB", "peak MB with Parquet", *ratios]
        yield table(header, rows, "speed-jobs")

    def throughput(self) -> Iterator[str]:
        for system in CRFSUITE:
            if not self.peers.crf_model(system).exists():
                self._train_crfsuite(system)
        srl, bio_ner = map(systems.on_either_processor, (SRL, BIO_NER))
        general = [*srl, *_on_either_blas(HOST, systems.HOST_PARSER), TOKENIZER]
        yield self._rates("general text", self.texts.general, general)
        abstracts = [*bio_ner, *_on_either_blas(HOST_NER), *CRFSUITE, BOTH, TOKENIZER]
        yield self._rates("abstracts", self.texts.abstracts, abstracts)

    def host(self) -> Iterator[str]:
        def added(job: tuple[str, str]) -> list[float]:
            (found,) = measure("added_time", job[0], self.texts.general, self.peers, syntax=job[1])
            return [found["rate"], found["share"]]

        found = self._in_turn(product(_on_either_blas(HOST), ("host", "auto")), added)
        rows = [[*job, f"{median(r):,.0f}", f"{median(s):.1%}"] for job, (r, s) in found.items()]
        yield table(["srl after", "syntax", "words a second", "added time"], rows)

    def json(self) -> Iterator[str]:
        files = {"general text": self.texts.general, "abstracts": self.texts.abstracts}
        # In the short ones, it shows on which side the garbage collector's one long pause falls.
        files[f"{SIZES[-1]:,} words"] = self._long_texts[SHAPES[0], SIZES[-1]]
        found = self._in_turn(
            files, lambda name: self._one("json_share", BOTH, files[name])["share"]
        )
        rows = [[name, f"{median(shares):.0%}"] for name, shares in found.items()]
        yield table([BOTH, "share of the time in JSON"], rows)

    def stages(self) -> Iterator[str]:
        for system, file in ((SRL, self.texts.general), (BIO_NER, self.texts.abstracts)):
            found = [self._one("by_stage", system, file) for _ in range(self.rounds)]
            spent = {stage: median(one[stage] for one in found) for stage in found[0]}
            rows = [[s, f"{t:.2f}", f"{t / sum(spent.values()):.0%}"] for s, t in spent.items()]
            yield table([system, "microseconds a word", "share"], rows)

    def latency(self) -> Iterator[str]:
        found = self._in_turn(
            [*_on_either_blas(HOST), SRL, BIO_NER, BOTH],
            lambda system: 1e3 * self._one("latency", system, self.texts.sentences)["seconds"],
        )
        yield self._against_first(["one short sentence", "milliseconds"], found)

    def start(self) -> Iterator[str]:
        def seconds(system: str, cores: int = 1, **environment: str) -> float:
            names = system.split(" and ")
            ours = "nlp = spacy.blank('en'); " + "".join(f"nlp.add_pipe({n!r}); " for n in names)
            load = f"nlp = spacy.load({self.peers.host!r}); " if system == HOST else ours
            code = f"import spacy; {load}print(nlp({_SENTENCE!r}))"
            return first_line(code, CORES[-cores:], **environment)[0]

        def compiling(job: tuple[str, int]) -> float:
            with TemporaryDirectory() as cache:
                return seconds(*job, NUMBA_CACHE_DIR=cache)

        def importing(_: object) -> float:
            code = (
                "import spacy, time; t = time.time(); import spacy_srl_ner; print(time.time() - t)"
            )
            return float(first_line(code)[1])

        found = self._in_turn([HOST, SRL, BIO_NER, BOTH], seconds, rounds=3 * self.rounds)
        yield self._against_first(["new process to first result", "seconds"], found)
        found = self._in_turn(product([SRL, BIO_NER, BOTH], (1, 2)), compiling)
        found |= self._in_turn([("no component, added to spacy.blank", 1)], importing)
        rows = [[name, str(n), f"{median(times):.2f}"] for (name, n), times in found.items()]
        yield table(["with an empty kernel cache", "cores", "seconds"], rows)

    def first_run(self) -> Iterator[str]:
        """Every ready-made component, with an empty kernel cache, on two cores."""

        def seconds(pipes: tuple[str, ...]) -> float:
            code = f"import spacy_srl_ner; print(spacy_srl_ner.load(*{pipes})({_SENTENCE!r}))"
            with TemporaryDirectory() as cache:
                return first_line(code, CORES, NUMBA_CACHE_DIR=cache)[0]

        jobs = {pipes: f"`--for {name}`" for name, pipes in PURPOSES.items()}
        jobs[tuple(dict.fromkeys(chain(*PURPOSES.values())))] = "all six components"
        rows = [[jobs[job], f"{median(s):.0f}"] for job, s in self._in_turn(jobs, seconds).items()]
        yield table(["", "seconds"], rows, "first-run")

    def workers(self) -> Iterator[str]:
        def seconds(file: str, count: int) -> float:
            with TemporaryDirectory() as folder:
                options = ["--workers", str(count), "--output", f"{folder}/out.jsonl"]
                return run(["-m", "spacy_srl_ner", "annotate", file, *options], CORES[-count:])

        yield self._two_against_one("`srl-ner annotate --workers`, to JSONL", seconds)

    def n_process(self) -> Iterator[str]:
        yield self._two_against_one(
            "`nlp.pipe(n_process=2)`", partial(self._with_cores, "n_process")
        )

    def threads(self) -> Iterator[str]:
        for system in (BOTH, SRL, BIO_NER):
            seconds = partial(self._with_cores, "threads", system=system)
            yield self._two_against_one(f"the `threads` option, {system}", seconds)

    def _with_cores(self, option: str, file: str, count: int, system: str = BOTH) -> float:
        (found,) = measure("rate", system, file, self.peers, [CORES[-count:]], **{option: count})
        return found["words"] / found["rate"]

    def scaling(self) -> Iterator[str]:
        def cost(file: str) -> list[float]:
            found = self._one("rate", BOTH, file)
            return [1e6 / found["rate"], found["memory"]]

        rows = []
        for shape in SHAPES:
            files = [self._long_texts[shape, size] for size in SIZES]
            short, long = self._in_turn(files, cost).values()
            times = [f"{median(found[0]):.1f}" for found in (short, long)]
            rows.append([shape, *times, *(f"{median(found[1]):,.0f}" for found in (short, long))])
        sizes = [f"{unit} at {n:,}" for unit in ("microseconds a word", "peak MB") for n in SIZES]
        yield table([BOTH, *sizes], rows, "speed-scaling")

    def training(self) -> Iterator[str]:
        def seconds(system: str) -> float:
            if system in CRFSUITE:
                return self._train_crfsuite(system)
            with TemporaryDirectory() as folder:
                train, dev = (str(self.data / "jnlpba" / name) for name in ("train", "dev.spacy"))
                paths = ["--paths.train", train, "--paths.dev", dev, "--output", folder]
                return run(["-m", "spacy", "train", "configs/bio_ner.cfg", *paths])

        found = self._in_turn([*CRFSUITE, BIO_NER], seconds)
        yield self._against_first(["training on JNLPBA", "seconds"], found)

    @cached_property
    def _long_texts(self) -> dict[tuple[str, int], str]:
        return self.texts.long()

    def _one(self, what: str, system: str, file: str) -> dict[str, Any]:
        return measure(what, system, file, self.peers)[0]

    def _in_turn(
        self, jobs: Iterable[Any], result: Callable[[Any], Any], rounds: int | None = None
    ) -> dict[Any, np.ndarray]:
        """Each job's results, with the rounds along the last axis."""
        jobs = list(jobs)
        found = np.array([list(map(result, jobs)) for _ in range(rounds or self.rounds)])
        return dict(zip(jobs, np.moveaxis(found, 0, -1), strict=True))

    def _rates(self, title: str, file: str, names: list[str]) -> str:
        def rates(system: str) -> list[float]:
            one = self._one("rate", system, file)
            two = measure("rate", system, file, self.peers, [[core] for core in CORES])
            return [
                one["rate"],
                len(two) * min(w["rate"] for w in two),
                one["memory"],
                one["words"],
            ]

        found = self._in_turn(names, rates)
        ours = found[names[0]]
        rows = [
            [name, f"{median(one):,.0f}", _ratio(ours[0], one), f"{median(two):,.0f}"]
            + [f"{np.median(two / one):.2f}", f"{median(memory):,.0f}"]
            for name, (one, two, memory, _) in found.items()
        ]
        header = [
            "words a second",
            f"{names[0]} against it",
            "on two cores",
            "against one",
            "peak MB",
        ]
        return table([f"{title}, {ours[3][0]:,.0f} words", *header], rows)

    def _two_against_one(self, name: str, seconds: Callable[[str, int], float]) -> str:
        file = self._long_texts[SHAPES[0], SIZES[-1]]
        one, two = self._in_turn([1, 2], partial(seconds, file)).values()
        row = [name, f"{median(one):.1f}", f"{median(two):.1f}", _ratio(one, two)]
        return table(
            [f"{SIZES[-1]:,} words", "one worker, s", "two, s", "ratio"], [row], "speed-cores"
        )

    def _against_first(self, header: list[str], found: Mapping[str, np.ndarray]) -> str:
        first = next(iter(found))
        rows = [
            [n, f"{median(times):.2f}", _ratio(times, found[first])] for n, times in found.items()
        ]
        return table([*header, f"against {first}"], rows)

    def _train_crfsuite(self, system: str) -> float:
        model, corpus = self.peers.crf_model(system), self.data / "jnlpba" / "train"
        model.parent.mkdir(parents=True, exist_ok=True)
        arguments = ["-m", f"{__package__}.crfsuite", str(corpus), str(model), CRFSUITE[system]]
        return run(arguments)
