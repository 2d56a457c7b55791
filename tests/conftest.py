import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def corpora(tmp_path_factory):
    """The folder of unpacked corpora: $SRL_NER_CORPORA, or else those of ../shared."""
    if folder := os.environ.get("SRL_NER_CORPORA"):
        return Path(folder)
    unpack = ROOT.parent / "shared" / "corpora" / "unpack"
    if not unpack.exists():
        pytest.skip("needs the corpora: set SRL_NER_CORPORA")
    folder = tmp_path_factory.mktemp("corpora")
    subprocess.run(["bash", unpack, folder], check=True)
    return folder
