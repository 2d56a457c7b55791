"""What the commands say on standard error: progress, bad records, and why they stopped."""

import logging
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, Self, TypeVar

import typer
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from ..formats.records.fields import MissingField
from ..formats.text import FormatError

T = TypeVar("T")

# Messages quote the input, and a terminal would obey these.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def say(message: str) -> None:
    print(_CONTROLS.sub(lambda match: ascii(match[0])[1:-1], message), file=sys.stderr)


def with_plain_errors(command: Callable[..., None]) -> Callable[..., None]:
    """The command, ending in one message and exit status 1 where its input is at fault."""

    @wraps(command)
    def run(*args: Any, **kwargs: Any) -> None:
        logger, handler = logging.getLogger("spacy_srl_ner"), _Warnings()
        logger.addHandler(handler)
        try:
            with _orderly_ends():
                command(*args, **kwargs)
        except BrokenPipeError:
            # The reader has had enough, as `head` does. Python would complain again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(141) from None
        except (ValueError, OSError) as error:
            if isinstance(error, OSError) and error.filename:
                say(f"error: {error.filename}: {error.strerror}")
            else:
                say(f"error: {error}")
            raise typer.Exit(1) from None
        finally:
            logger.removeHandler(handler)

    return run


@contextmanager
def _orderly_ends() -> Iterator[None]:
    """`kill` and a closed terminal unwind the command as Ctrl+C does, so it leaves no file."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    taken = [number for number in numbers if is_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


class _Warnings(logging.Handler):
    """A file is read twice where its format is not named, but one warning will do."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._last = ""

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) != self._last:
            say(f"warning: {message}")
        self._last = message


class Report:
    """A progress bar and the count of bad records. Leaving it with any exits with status 1."""

    def __init__(self, show_progress: bool | None = None, *, prints_results: bool = False):
        if show_progress is None:
            show_progress = sys.stderr.isatty() and not (prints_results and sys.stdout.isatty())
        self.n_docs = self.n_tokens = self.n_errors = self._n_missing_fields = 0
        self._is_shown = show_progress
        self._progress = Progress(
            BarColumn(),
            TaskProgressColumn(),
            TextColumn("{task.description}"),
            TimeElapsedColumn(),
            console=Console(stderr=True),
            redirect_stdout=False,
        )
        self._task = self._progress.add_task("starting", total=None)

    def __enter__(self) -> Self:
        if self._is_shown:
            self._progress.start()
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.stop(is_finished=kind is None)
        if kind is None and self.n_errors:
            if self.n_errors > 1:
                missing = self._n_missing_fields
                why = f", {missing:,} of them for lack of the text's field" * (missing > 1)
                say(f"{self.n_errors:,} bad records were left out{why}.")
            raise typer.Exit(1)

    def stop(self, *, is_finished: bool = True) -> None:
        """End the bar, so that other output can follow it."""
        if is_finished:
            self._progress.update(self._task, total=1, completed=1)
        if self._is_shown:
            self._progress.stop()
        self._is_shown = False

    def track(self, items: Iterable[T], total: int) -> Iterator[T]:
        """Move the bar through these. With one item there is no telling how far along it is."""
        for i, item in enumerate(items):
            if total > 1:
                self._progress.update(self._task, total=total, completed=i)
            yield item

    def done(self, n_docs: int, n_tokens: int) -> None:
        self.n_docs += n_docs
        self.n_tokens += n_tokens
        counts = f"{self.n_docs:,} texts, {self.n_tokens:,} tokens"
        self._progress.update(self._task, description=counts)

    def error(self, error: FormatError) -> None:
        self.n_errors += 1
        is_missing_field = isinstance(error, MissingField)
        self._n_missing_fields += is_missing_field
        if not is_missing_field or self._n_missing_fields == 1:
            say(f"error: {error}")

    @property
    def all_failed(self) -> bool:
        return bool(self.n_errors) and not self.n_docs
