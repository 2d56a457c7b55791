import os
import subprocess
from pathlib import Path

import pytest
import spacy

from scripts.roles.convert_demo import read_sample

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


@pytest.fixture(scope="session")
def sample_sentences():
    """The demo sample: short sentences with tags, trees and frames."""
    return read_sample(ROOT / "assets" / "demo.jsonl")


@pytest.fixture(scope="session")
def host():
    """The name of an installed en_core_web pipeline."""
    names = [
        name for name in spacy.util.get_installed_models() if name.startswith("en_core_web_sm")
    ]
    if not names:
        pytest.skip("needs en_core_web_sm")
    return names[0]
