"""The benchmark still runs. No figure is held to anything."""

import sys

import pytest
import srsly


@pytest.mark.skipif(sys.platform != "linux", reason="the benchmark is for Linux")
@pytest.mark.parametrize("system", ["srl", "bio_ner"])
def test_every_stage_is_reached(system, tmp_path):
    from benchmarks.speed.processes import measure
    from benchmarks.speed.systems import Peers

    srsly.write_jsonl(tmp_path / "texts.jsonl", [{"text": "GATA-3 activates T cells."}])
    (stages,) = measure("by_stage", system, str(tmp_path / "texts.jsonl"), Peers("", ""))
    assert len(stages) > 5 and all(spent > 0 for spent in stages.values())
