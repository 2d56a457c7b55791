"""A second process that compiles into the cache while the first one compiles for its own call.

It takes the kernels that the call will need from last to first, so the two meet halfway. If it
fails, or its list is out of date, the first process just has more to do.
"""

import atexit
import multiprocessing
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

# It loads this copy of the kernels, under the same name, and not the package around them.
_PROGRAM = """
import importlib, sys, types
root, folder, module, *components = sys.argv[1:]
sys.modules[root] = types.ModuleType(root)
sys.modules[root].__path__ = [folder]
importlib.import_module(module).compile_backwards(components)
"""

_expected: list[str] = []


def expect(component: str) -> None:
    """Say that a ready-made component is about to run."""
    if component not in _expected:
        _expected.append(component)


def start_helper(cache: Path) -> None:
    """For the components expected since the last call, where there is a core to spare."""
    components, _expected[:] = list(_expected), []
    # An application that embeds Python gives its own path here. Workers fill the cores already.
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    if not components or not is_python or multiprocessing.parent_process() or _count_cores() < 2:
        return
    root, folder = __name__.partition(".")[0], Path(__file__).parents[__name__.count(".") - 1]
    arguments = root, str(folder), f"{__package__}.first_calls", *components
    settings = {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    with suppress(OSError):
        helper = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, *arguments],
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        atexit.register(_stop, helper)


def _stop(helper: subprocess.Popen[bytes]) -> None:
    helper.kill()
    helper.wait()


def _count_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
