"""The registry, the configs and project.yml agree with the code."""

import re
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from importlib.util import find_spec

import pytest
import spacy
import srsly
from weasel.util import load_project_config

from .conftest import ROOT


def test_entry_points_resolve_and_cover_every_registry_name():
    points = [
        p
        for p in distribution("spacy-srl-ner").entry_points
        if p.group.startswith(("spacy", "thinc"))
    ]
    assert all(callable(point.load()) for point in points)
    sources = "".join(file.read_text() for file in ROOT.glob("spacy_srl_ner/factories/*.py"))
    registered = re.findall(r'@(?:Language\.factory|registry\.\w+)\(\s*"([^"]+)"', sources)
    assert sorted(point.name for point in points) == sorted(registered)


@pytest.mark.parametrize("path", sorted(ROOT.glob("configs/*.cfg")), ids=lambda path: path.name)
def test_configs_build(path):
    if "spacy-transformers" in path.read_text():
        pytest.importorskip("spacy_transformers")
    config = spacy.util.load_config(path)
    sourced = [name for name, block in config["components"].items() if "source" in block]
    nlp = spacy.util.load_model_from_config(config, auto_fill=True, exclude=sourced)
    assert nlp.pipe_names == [name for name in config["nlp"]["pipeline"] if name not in sourced]


def test_the_project_names_only_scripts_and_configs_that_exist():
    lines = " ".join(line for c in load_project_config(ROOT)["commands"] for line in c["script"])
    assert all(map(find_spec, re.findall(r" ((?:scripts|benchmarks)\.[.\w]+)", lines)))
    assert all((ROOT / config).exists() for config in re.findall(r"configs/\S+\.cfg", lines))


def test_variables_leave_the_lines_of_a_command_apart():
    # spaCy joins lines if the first opens with a variable and the last ends with one.
    written, loaded = srsly.read_yaml(ROOT / "project.yml"), load_project_config(ROOT)
    for before, after in zip(written["commands"], loaded["commands"], strict=True):
        assert len(before["script"]) == len(after["script"]), before["name"]


def test_the_demo_workflow(tmp_path):
    for name in ("assets", "configs", "scripts"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "project.yml", tmp_path)
    subprocess.run([sys.executable, "-m", "spacy", "project", "run", "demo", tmp_path], check=True)
    assert srsly.read_json(tmp_path / "metrics" / "demo.json")["srl_span_f"] > 0.5
