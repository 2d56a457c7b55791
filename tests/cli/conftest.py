import json
import os
from pathlib import Path

import pytest
import spacy
from typer.testing import CliRunner

from spacy_srl_ner.cli import app

from . import toy

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def toy_folder(tmp_path_factory):
    """Holds the toy pipeline, and an entry point by which other processes find its factory."""
    folder = tmp_path_factory.mktemp("toy")
    nlp = spacy.blank("xx")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("toy_srl", config={"folder": str(folder)})
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "PER", "pattern": "Ana"}])
    nlp.to_disk(folder / "model")
    package = folder / "toy-1.dist-info"
    package.mkdir()
    (package / "METADATA").write_text("Name: toy\nVersion: 1\n")
    entry = f"[spacy_factories]\ntoy_srl = {toy.__name__}:make_toy_srl\n"
    (package / "entry_points.txt").write_text(entry)
    return folder


@pytest.fixture
def model(toy_folder, monkeypatch):
    for name in ("loads", "fail", "die"):
        (toy_folder / name).unlink(missing_ok=True)
    for folder in (toy_folder, ROOT):
        monkeypatch.syspath_prepend(folder)
        monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    return toy_folder / "model"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the command in a scratch folder, and check its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, stdin=None):
        result = CliRunner().invoke(app, list(map(str, arguments)), stdin, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return run


@pytest.fixture
def write_records(tmp_path):
    def write_records(texts, name="in.jsonl"):
        lines = (json.dumps({"id": f"r{i}", "text": text}) for i, text in enumerate(texts))
        (tmp_path / name).write_text("\n".join(lines) + "\n")
        return name

    return write_records
