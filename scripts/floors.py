"""Install the lowest version of everything that pyproject.toml asks for, and run the quick tests.

Run `python scripts/floors.py` with the oldest Python that we support. It needs nothing installed.
Further arguments go to pip, such as a build of torch for the CPU.
"""

import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from argparse import ArgumentParser
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# They reach every dependency, and train next to nothing.
QUICK_TESTS = """annotations/test_storage.py annotations/test_extensions.py cli formats text display
    kernels/test_viterbi.py learning/test_lbfgs.py ner/test_abbreviations.py ready/test_srl.py
    ready/test_pubmed.py ready/test_accurate.py ready/test_transformer.py release test_layout.py
    test_tutorial.py wikipedia/test_pages.py"""

_FLOOR = re.compile(r"([\w.-]+)>=([\d.]+)")


def lowest_versions() -> list[str]:
    """A pin for each requirement that has a floor, of the package and of every extra."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = project["dependencies"], *project["optional-dependencies"].values()
    floors = (_FLOOR.match(requirement) for group in groups for requirement in group)
    return sorted({f"{floor[1]}=={floor[2]}" for floor in floors if floor})


def check(folder: Path, pip_arguments: list[str]) -> int:
    venv.create(folder, with_pip=True)
    python = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    dropped = ("PYTHONPATH", "SRL_NER_CORPORA")
    environment = {name: value for name, value in os.environ.items() if name not in dropped}
    packages = ["-e", ".", "-e", "./accurate", *lowest_versions(), *pip_arguments]
    tests = [f"tests/{name}" for name in QUICK_TESTS.split()]
    for command in (["pip", "install", "-q", "--no-compile", *packages], ["pytest", "-q", *tests]):
        if status := subprocess.call([python, "-m", *command], cwd=ROOT, env=environment):
            return status
    return 0


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--venv", type=Path, help="a folder for the venv, which is then kept")
    options, rest = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(check((options.venv or Path(scratch)).resolve(), rest))
