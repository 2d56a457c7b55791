"""The second process of a first run."""

import json
import os
import subprocess
import sys
from unittest.mock import Mock

import pytest

from spacy_srl_ner.kernels.compiler import first_calls, helper
from spacy_srl_ner.ready.tasks import TASKS

from ..conftest import ROOT


def test_the_list_is_what_the_components_call():
    code = "from scripts.list_first_calls import *; print(as_json(first_calls()))"
    found = json.loads(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT))
    listed = json.loads(first_calls.FILE.read_bytes())
    assert list(listed) == list(TASKS)
    assert found == {name: listed[name] for name in found}, "run scripts.list_first_calls"
    assert set(first_calls.SLOWEST) <= {call[0] for own in listed.values() for call in own}
    for described in (each for own in found.values() for call in own for each in call[1:]):
        assert first_calls.describe_type(first_calls.read_type(described)) == described


def test_the_helper_takes_the_slowest_kernel_and_then_starts_from_the_last(monkeypatch):
    calls, compiled = json.loads(first_calls.FILE.read_bytes()), []
    monkeypatch.setattr(first_calls, "read_type", str)
    monkeypatch.setattr(first_calls, "_find", lambda name: compiled.append(name) or Mock())
    first_calls.compile_backwards(["srl", "bio_ner"])
    names = [name for name, *_ in calls["srl"] + calls["bio_ner"]]
    names.remove("decoders.joint.decode")
    assert compiled == ["decoders.joint.decode", *reversed(names)]


@pytest.mark.skipif(helper._count_cores() < 2, reason="needs two cores")
def test_the_first_process_loads_what_the_helper_compiled(tmp_path):
    code = """
import pathlib, sys, time, numpy as np
from spacy_srl_ner.kernels.compiler import cache, first_calls, helper
from spacy_srl_ner.kernels.structures.word_runs import mark_matches
helper.expect("bio_ner")
mark_matches(np.zeros((0, 3), np.int32), np.zeros(0, np.int32), 0)
name, *arguments = first_calls.json.loads(first_calls.FILE.read_bytes())["bio_ner"][-1]
for _ in range(1200):
    if any(pathlib.Path(sys.argv[1]).rglob(f"{name}-*.bin")):
        break
    time.sleep(0.1)
kernel = first_calls._find(name)
kernel.compile(tuple(map(first_calls.read_type, arguments)))
print(kernel.stats.cache_hits.total(), kernel.stats.cache_misses.total())
"""
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    found = subprocess.check_output([sys.executable, "-c", code, tmp_path], env=env, text=True)
    assert found.split() == ["1", "0"]
