"""The cache, on a copy of the kernels that each test may change."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from spacy_srl_ner import kernels

PROGRAM = """
import sys
import numpy as np
from kernels.linear.class_sums import MAX_CLASSES
from kernels.linear.scores import item_scores
weights = np.ones(256 + MAX_CLASSES, sys.argv[1])
print(item_scores(weights, np.array([[0, 1, 2]], np.uint32))[0])
"""
NOTICE = "is compiling"


class Install:
    prelude = ""

    def __init__(self, folder):
        self.folder, self.sources = folder, folder / "kernels"
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(kernels.__file__).parent, self.sources, ignore=ignored)
        (folder / "tmp").mkdir()
        unset = ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
        self.env = {key: value for key, value in os.environ.items() if key not in unset}
        self.env.update(HOME=str(folder / "home"), TMPDIR=str(folder / "tmp"))

    def block(self, *paths):
        """A file in a folder's place stops even root from writing there."""
        for path in paths:
            (self.folder / path).touch()

    def start(self, dtype="float32"):
        command = [sys.executable, "-c", self.prelude + PROGRAM, dtype]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(command, cwd=self.folder, env=self.env, text=True, **pipes)

    def run(self, dtype="float32", expected="2.0"):
        out, err = self.start(dtype).communicate()
        assert out.strip() == expected, err
        return err


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_only_the_first_run_compiles_until_a_file_is_damaged_or_any_source_changes(install):
    assert install.run().count(NOTICE) == 1
    assert install.run() == ""
    (file,) = install.sources.rglob("linear.*.bin")
    file.write_bytes(file.read_bytes()[:-20])
    assert NOTICE in install.run()
    other = install.sources / "linear" / "hashing.py"
    other.write_text(other.read_text().replace("SILENT = 0", "SILENT = 9"))
    assert NOTICE in install.run(expected="3.0")


def test_kernels_of_one_name_in_two_folders_keep_their_own_code(install):
    for number, folder in enumerate(["linear", "networks"]):
        source = f"from ..compiler.jit import kernel\n@kernel\ndef value(): return {number}\n"
        (install.sources / folder / "twin.py").write_text(source)
    program = "import kernels.linear.twin as a, kernels.networks.twin as b\n"
    command = [sys.executable, "-c", program + "print(a.value(), b.value())"]
    output = subprocess.check_output(command, cwd=install.folder, env=install.env, text=True)
    assert output.split() == ["0", "1"]


def test_processes_that_start_together_each_leave_their_own_code(install):
    dtypes = ["float32", "int8", "float32", "int8"]
    for process in list(map(install.start, dtypes)):
        assert process.communicate()[0].strip() == "2.0"
    assert [install.run(dtype) for dtype in dtypes[:2]] == ["", ""]
    files = list(install.sources.glob("__pycache__/*/*"))
    assert {file.suffix for file in files} == {".bin"}
    assert sum(file.name.startswith("linear.") for file in files) == 2


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs POSIX users")
def test_a_read_only_install_without_a_home_uses_a_private_temporary_folder(install):
    install.block("kernels/__pycache__", "home")
    assert str(install.folder / "tmp") in install.run()
    assert install.run() == ""
    (private,) = (install.folder / "tmp").iterdir()
    private.chmod(0o777)
    assert "set NUMBA_CACHE_DIR" in install.run()


def test_the_folder_is_probed_without_tempfile_which_can_hang_on_windows(install):
    install.prelude = "import tempfile; tempfile._mkstemp_inner = None"
    assert "Later runs will load" in install.run()


def test_a_numba_that_lacks_a_name_gets_plain_njit_and_its_cache(install):
    install.prelude = "import numba.core.codegen as c; del c.JITCodeLibrary"
    assert install.run().count("falls back to plain njit(cache=True)") == 1
    assert list(install.sources.rglob("scores.item_scores*.nbi"))


def test_a_numba_that_stores_code_otherwise_gets_plain_njit(install):
    install.prelude = (
        "from numba.core.compiler import CompileResult as C\n"
        "reduce, rebuild = C._reduce, C._rebuild\n"
        "C._reduce = lambda self: (None, *reduce(self))\n"
        "C._rebuild = lambda context, _, *parts: rebuild(context, *parts)"
    )
    assert "falls back to plain njit" in install.run()
