"""`srl-ner train`."""

import logging
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import spacy
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn
from spacy.tokens import Doc
from typer import Argument, Option

from ..building.recipes import Data, entity_config, name_config, role_config
from ..formats.corpora.corpus import read_docs, write_docs
from ..ready.bundle import ANY_LANGUAGE
from ..ready.catalog import find_bundle
from ..ready.tasks import (
    ENCODER,
    ENTITIES,
    GOLD_SPANS_KEY,
    NAMES,
    REFERENTS,
    RELATIONS,
    ROLES,
    SYNTAX_PARTS,
    TASKS,
)
from . import options
from .bundle import Licence, Output, finish_bundle, read_gold
from .inputs import corpus_files
from .labels import new_names, relabel
from .parsing import BUNDLED, Parser
from .reporting import say
from .start_from import Amendment, find_start, read_texts
from .train_coreference import train_coreference
from .train_relations import train_relations
from .training_data import Survey, fingerprint, marked_by_corpus, write_files

if TYPE_CHECKING:
    from ..learning import runs

_WORK = ".training"  # in the output folder, until the bundle is written
_TRAINED = "trained"  # a file in a run's folder, once only the bundle is left to write
_ENOUGH_WORDS = 200_000  # each of the ready weights learned from more

_logger = logging.getLogger("spacy_srl_ner")


_COMPONENTS = {task.name: task.factory for task in TASKS.values()}
Task: Any = options.choices(*_COMPONENTS)


def train(
    paths: Annotated[list[Path], Argument(metavar="TRAIN", help="Annotated files or folders.")],
    output: Output,
    dev: Annotated[
        list[Path] | None,
        Option(
            help="Held-out annotated files or folders, to calibrate and score on. Repeatable. "
            "Optional with --start-from."
        ),
    ] = None,
    start_from: Annotated[
        str | None,
        Option(
            metavar="WEIGHTS",
            help="Go on from these weights and keep what they know: a name such as fast or "
            "pubmed, or a bundle's folder.",
        ),
    ] = None,
    rehearse: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE",
            help="With --start-from: more of your text, as annotate reads it, whose results should "
            "stay as they are. Repeatable.",
        ),
    ] = None,
    task: Annotated[
        Task | None,
        Option(
            help="By default roles if the corpus has any, and else entities, for bio_ner. "
            "names is for general_ner, with any classes. coreference needs clusters, and "
            "relations is for bio_relations."
        ),
    ] = None,
    lang: Annotated[
        str | None,
        Option(help="A spaCy language code. By default en for English text, and else xx."),
    ] = None,
    epochs: Annotated[
        int | None, Option(min=1, help="Passes over the corpus. By default they suit its size.")
    ] = None,
    parse_with: Annotated[
        str | None,
        Option(
            metavar="PIPELINE",
            help=f"Take tags and trees from a pipeline, or from '{BUNDLED}', which is the default "
            "for English roles without trees.",
        ),
    ] = None,
    rolesets: Annotated[
        Path | None,
        Option(exists=True, dir_okay=False, help="An inventory of senses, as a JSON file."),
    ] = None,
    from_scratch: Annotated[
        bool, Option("--from-scratch", help="Start an English model without our weights.")
    ] = False,
    partial: Annotated[
        bool,
        Option("--partial", help="Each file or folder marks only the entity classes that it has."),
    ] = False,
    licence: Licence = None,
    spans_key: options.SpansKey = GOLD_SPANS_KEY,
    source: options.From = None,
    labels: options.Labels = None,
    encoding: options.Encoding = None,
    progress: options.ShowProgress = None,
) -> None:
    """Train weights for a ready-made component. An interrupted run goes on where it was."""
    from ..building.writer import check_folder, write_encoder
    from ..learning import runs

    check_folder(output)
    names = new_names(labels)
    vocab = spacy.blank("xx").vocab

    def read(some: Sequence[Path]) -> Iterator[Doc]:
        docs = read_gold(corpus_files(some, output), vocab, source, spans_key, encoding)
        return (relabel(doc, names, GOLD_SPANS_KEY) for doc in docs)

    if start_from is not None:
        if lang or parse_with or rolesets or from_scratch:
            raise ValueError(
                "--start-from keeps the language, parser and senses of its weights, so it takes no "
                "--lang, --parse-with, --rolesets or --from-scratch."
            )
        corpora, held_out = ([list(read([path])) for path in some] for some in (paths, dev or ()))
        gold = [doc for docs in corpora for doc in docs]
        weights = find_start(start_from, task and _COMPONENTS[task], gold)
        texts = read_texts(rehearse or (), encoding)
        Amendment(weights, output, epochs, licence).run(corpora, held_out, texts)
        return
    if rehearse:
        raise ValueError("--rehearse needs --start-from.")
    if not dev:
        raise ValueError(
            "Training afresh needs --dev. To teach weights your corrections, pass --start-from."
        )
    if lang:
        _check_language(lang)
    splits = {"train": corpus_files(paths, output), "dev": corpus_files(dev, output)}
    if not all(file.is_file() for files in splits.values() for file in files):
        raise ValueError("Training reads its corpus more than once, so it needs files, not a pipe.")
    settings: tuple[Any, ...] = (
        task,
        lang,
        epochs,
        parse_with,
        from_scratch,
        spans_key,
        source,
        encoding,
        splits,
    )
    settings += (partial and (paths, dev), *sorted(names.items()))
    inputs = [*splits["train"], *splits["dev"], *filter(None, [rolesets])]
    work = output / _WORK / fingerprint(inputs, settings)
    with _workspace(work, keeps=(runs.CHECKPOINT, _TRAINED)):
        surveys = {split: Survey() for split in splits}
        for split, named in (("train", paths), ("dev", dev)):
            docs = marked_by_corpus(named, read) if partial else read(named)
            write_files(surveys[split](docs), work / split)
        component = _choose_component(task, surveys, paths[0], dev[0])
        lang = lang or _guess_language(surveys["train"])
        data = Data(work / "train", work / "dev", surveys["train"].words, lang)
        _warn_if_small(component, data)
        if component == REFERENTS.factory:
            say(f"Learning referents from {data.words:,} tokens.")
            with _Bar(progress) as bar:
                train_coreference(data, epochs, output, licence, bar.show_step)
            return
        if component == RELATIONS.factory:
            train_relations(data, output, epochs, licence, from_scratch=from_scratch)
            return
        is_fresh = from_scratch or lang != "en" or component == ENTITIES.factory
        start = None if is_fresh else find_bundle(ROLES.factory, ROLES.default_weights)
        if component == ENTITIES.factory:
            config = entity_config(data, epochs)
        elif component == NAMES.factory:
            frozen = write_encoder(start, work / ENCODER) if start else {}
            width = start.manifest.parts[ENCODER]["width"] if start else 0
            config = name_config(data, epochs, frozen, width)
        else:
            parse_with = parse_with or _default_parser(surveys["train"], lang)
            if parse_with:
                _parse_files(work, parse_with)
            parts = (ENCODER, *SYNTAX_PARTS) if parse_with == BUNDLED else (ENCODER,)
            config = role_config(data, epochs, rolesets, start, parts)
        if start:
            say(f"Starting from our English encoder, under {start.manifest.licence}.")
            licence = licence or start.manifest.licence
        say(f"Learning {TASKS[component].layer} from {data.words:,} tokens.")
        if not (work / _TRAINED).exists():
            with _Bar(progress) as bar:
                runs.train(config, work, progress=bar.show, checkpoint_seconds=60)
            (work / _TRAINED).touch()
        best = spacy.load(work / "model-best")
        # A frozen encoder's vectors can be shared only if it goes on multiplying as it did.
        narrow = bool(start and start.manifest.narrow and component == NAMES.factory)
        finish_bundle(best, list(read_docs(data.dev, best.vocab)), output, licence, narrow=narrow)


@contextmanager
def _workspace(work: Path, keeps: Sequence[str]) -> Iterator[None]:
    """A run's folder. If the run breaks off, it stays as long as it holds one of `keeps`.

    Those of other runs stay until one succeeds, so a mistyped command costs no checkpoint.
    """

    def can_resume() -> bool:
        return any((work / name).exists() for name in keeps)

    made = [folder for folder in work.parents if not folder.exists()]
    for split in ("train", "dev"):
        shutil.rmtree(work / split, ignore_errors=True)
    if can_resume():
        say("Going on from the last checkpoint.")
    elif any(other != work for other in work.parent.glob("*")):
        say("An unfinished run here had other files or options, so this one starts anew.")
    try:
        yield
    except BaseException:
        if not can_resume():
            shutil.rmtree(work, ignore_errors=True)
            with suppress(OSError):
                for folder in made:
                    folder.rmdir()
        raise
    shutil.rmtree(work.parent, ignore_errors=True)


def _warn_if_small(component: str, data: Data) -> None:
    task = TASKS[component]
    if data.lang == "en" and data.words < _ENOUGH_WORDS and task != REFERENTS:
        _logger.warning(
            "New weights from %s tokens will know far less than the ready ones. To keep what those "
            "know and add your corpus, pass --start-from %s.",
            *(f"{data.words:,}", " or ".join(task.weights) or task.default_weights),
        )


def _check_language(lang: str) -> None:
    try:
        spacy.blank(lang)
    except ImportError as error:
        raise ValueError(
            f"spaCy cannot read the language '{lang}'. Try --lang xx. {error}"
        ) from None


def _guess_language(survey: Survey) -> str:
    if not survey.is_english:
        say("The text is not English. Pass --lang, and the weights will come with its tokenizer.")
    return "en" if survey.is_english else ANY_LANGUAGE


def _choose_component(task: Task | None, surveys: dict[str, Survey], train: Path, dev: Path) -> str:
    found = surveys["train"].components
    if not found:
        raise ValueError(f"{train} holds no gold frames or entities.")
    if not task and {ROLES.factory, ENTITIES.factory} <= found:
        say("The corpus has entities too. --task entities would learn those.")
    if not task and RELATIONS.factory in found:
        say("The corpus has relations too. --task relations would learn those.")
    component = _COMPONENTS[task] if task else next(name for name in TASKS if name in found)
    for split, path in (("train", train), ("dev", dev)):
        if component not in surveys[split].components:
            raise ValueError(f"{path} holds no gold {TASKS[component].layer}.")
    return component


def _default_parser(survey: Survey, lang: str) -> str | None:
    if survey.has_trees:
        return None
    if lang != "en":
        raise ValueError(
            "Roles are learned over tags and dependency trees, which this corpus lacks. Name a "
            "spaCy pipeline for its language with --parse-with, or pass --lang en if it is English."
        )
    say("The corpus lacks tags or dependency trees, so it gets those of our parser.")
    return BUNDLED


def _parse_files(work: Path, name: str) -> None:
    parser = Parser(name)
    for file in (*work.glob("train/*.spacy"), *work.glob("dev/*.spacy")):
        parsed = parser((file, doc) for doc in read_docs(file, parser.vocab))
        write_docs(file, [doc for _, doc in parsed])


class _Bar(Progress):
    """Shows the steps in a terminal, and says each dev score anywhere."""

    def __init__(self, is_shown: bool | None):
        columns = BarColumn(), TaskProgressColumn(), TimeRemainingColumn()
        is_shown = sys.stderr.isatty() if is_shown is None else is_shown
        super().__init__(*columns, console=Console(stderr=True), disable=not is_shown)
        self._task: Any = self.add_task("", total=None)

    def show_step(self, step: int, steps: int) -> None:
        self.update(self._task, total=steps, completed=step)

    def show(self, state: "runs.Progress") -> None:
        self.show_step(state.step, state.max_steps)
        if state.score is not None:
            say(f"step {state.step:,} of {state.max_steps:,}: dev F1 {100 * state.score:.2f}")
