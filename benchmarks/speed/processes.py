"""Starting processes that are held to some of the cores, with one BLAS thread each."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from time import perf_counter
from typing import Any

from .systems import Peers

CORES = sorted(os.sched_getaffinity(0))[:2]
ONE_CORE = CORES[-1:]

_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}


def _start(
    arguments: Sequence[str], cores: Sequence[int], environment: Mapping[str, str]
) -> subprocess.Popen[str]:
    return subprocess.Popen(
        [sys.executable, *arguments],
        env={**os.environ, **_ENVIRONMENT, **environment},
        preexec_fn=lambda: os.sched_setaffinity(0, cores),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _finish(process: subprocess.Popen[str]) -> str:
    output = process.communicate()[0]
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return output


def run(arguments: Sequence[str], cores: Sequence[int] = ONE_CORE) -> float:
    """The seconds that a Python process takes from start to end."""
    start = perf_counter()
    _finish(_start(arguments, cores, {}))
    return perf_counter() - start


def first_line(code: str, cores: Sequence[int] = ONE_CORE, **environment: str) -> tuple[float, str]:
    """The seconds until a new Python process prints its first line, and that line."""
    start = perf_counter()
    process = _start(["-u", "-c", code], cores, environment)
    assert process.stdout
    line, seconds = process.stdout.readline(), perf_counter() - start
    _finish(process)
    return seconds, line


def measure(
    what: str,
    system: str,
    file: str,
    peers: Peers,
    workers: Sequence[Sequence[int]] = (ONE_CORE,),
    **options: int | str,
) -> list[dict[str, Any]]:
    """A result of `timed` for each worker's cores. They all begin once all have loaded."""
    job = {"measure": what, "system": system, "file": file, "peers": peers, "options": options}
    arguments = ["-m", f"{__package__}.timed", json.dumps(job)]
    processes = [_start(arguments, cores, {}) for cores in workers]
    for process in processes:
        assert process.stdout
        process.stdout.readline()
    for process in processes:
        print(file=process.stdin, flush=True)
    return [json.loads(_finish(process).splitlines()[-1]) for process in processes]
