"""Where batches run: here, in processes on this machine, or on a Dask cluster.

Records go out and bytes come back, in order, so workers need no share in the files.
"""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any, NoReturn

from ..learning.batching import in_order
from .batches import Job, Numbered, Result, annotate_batch

Runner = Callable[[Job, Iterable[Sequence[Numbered]]], Iterator[Result]]

_BATCHES_PER_WORKER = 4  # in flight: enough that none waits, and few enough for flat memory
_RESUME = "If the output is a folder, the same command resumes."

_logger = logging.getLogger("spacy_srl_ner")


def open_runner(workers: int, scheduler: str | None) -> AbstractContextManager[Runner]:
    if scheduler and workers > 1:
        raise ValueError("Pass --workers or --scheduler. A cluster brings its own workers.")
    if scheduler:
        return _cluster(scheduler)
    return _processes(workers) if workers > 1 else nullcontext(_run_here)


def _run_here(job: Job, batches: Iterable[Sequence[Numbered]]) -> Iterator[Result]:
    return (annotate_batch(job, batch) for batch in batches)


def _run_in_order(
    submit: Callable[..., Any],
    count_workers: Callable[[], int],
    job: Job,
    batches: Iterable[Sequence[Numbered]],
) -> Iterator[Result]:
    # Inside a partial, Dask does not search the records for tasks of its own.
    futures = (submit(partial(annotate_batch, job, batch)) for batch in batches)
    return in_order(futures, lambda: _BATCHES_PER_WORKER * max(count_workers(), 1))


@contextmanager
def _processes(workers: int) -> Iterator[Runner]:
    # A forked worker need not import spaCy again, but forking is unsafe beside another thread.
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    context = multiprocessing.get_context("fork" if can_fork else "spawn")
    pool = ProcessPoolExecutor(workers, context, _start_worker)
    try:
        pool.submit(int)  # forks them all now, before the caller starts a thread
        yield partial(_run_in_order, pool.submit, lambda: workers)
    except BrokenProcessPool:
        raise OSError(f"A worker died, perhaps for lack of memory. {_RESUME}") from None
    except KeyboardInterrupt:
        _exit_at_once(128 + signal.SIGINT)
    except SystemExit as end:
        _exit_at_once(end.code if isinstance(end.code, int) else 1)
    finally:
        try:
            pool.shutdown(cancel_futures=True)
        except KeyboardInterrupt:
            _exit_at_once(128 + signal.SIGINT)


def _exit_at_once(status: int) -> NoReturn:
    """Python would wait for the workers' batches, and for ever if that wait were interrupted too.
    The output has been cleared up by now, and the workers end with their parent."""
    os._exit(status)


def _start_worker() -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a fork has the parent's handler
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[Runner]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install 'spacy-srl-ner[dask]'") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise OSError(f"Cannot reach a Dask scheduler at {address}: {error}") from None

    def count_workers() -> int:
        count = len(client.nthreads())
        if not count:
            _logger.warning("The cluster at %s has no workers. Waiting for one.", address)
        return count

    with client:
        try:
            yield partial(_run_in_order, partial(client.submit, pure=False), count_workers)
        except (KilledWorker, CancelledError, ImportError) as error:
            raise OSError(f"The cluster failed: {error} {_RESUME}") from None
