"""Runs that meet another run, an upgrade, a signal or a full disk."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from spacy_srl_ner.cli.outputs import open_output
from spacy_srl_ner.cli.shard_manifest import locked

from ..release.store import RELEASES, STATEMENTS, TEXT
from .test_workers import TEXTS, joined, shards


def test_a_second_run_on_a_folder_is_refused(run, model, write_records):
    command = "annotate", "-m", model, write_records(TEXTS), "-o", "out/"
    Path("out").mkdir()
    with locked(Path("out")):
        assert "Another run is writing to out" in run(*command, status=1).stderr
    assert not shards()
    run(*command)


@pytest.mark.parametrize("key", ["weights", "header", "release", "between"])
def test_a_folder_knows_its_weights_and_columns(run, key):
    run(*STATEMENTS, "-o", "out/")
    file, before = Path("out/.srl-ner.json"), joined()
    manifest = json.loads(file.read_text())
    assert len(set(manifest["settings"]["weights"])) == 2
    assert manifest["settings"]["header"] == before.decode().splitlines()[0].split(",")
    manifest["settings"][key] = ["another"]
    file.write_text(json.dumps(manifest))
    assert key in run(*STATEMENTS, "-o", "out/", status=1).stderr
    assert joined() == before


def test_an_unfinished_folder_of_the_first_release_is_written_again(run):
    shutil.copytree(RELEASES / "c9fd9af" / "statement-shards", "out")
    old, command = joined(), (*STATEMENTS, "--text", TEXT, "-o")
    assert "all are written again" in run(*command, "out/").stderr
    run(*command, "new/")
    assert joined() == joined("new") and joined("out/.release-0.1.0") == old
    assert "wrote 0 shard(s)" in run(*command, "out/").stderr


def test_errors_name_the_users_file(tmp_path):
    with pytest.raises(OSError) as raised, open_output(tmp_path / "out.csv"):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert raised.value.filename == str(tmp_path / "out.csv") and not list(tmp_path.iterdir())
    with pytest.raises(OSError) as raised, open_output(tmp_path / "out.csv"):
        (tmp_path / "out.csv").mkdir()
    assert raised.value.filename == str(tmp_path / "out.csv")


def test_what_a_killed_run_left_is_removed_and_a_live_runs_file_is_not(tmp_path):
    (tmp_path / ".old.csv.12.unfinished").write_text("half")
    with open_output(tmp_path / "a.csv") as first, open_output(tmp_path / "b.csv"):
        first.write(b"whole")
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.csv", "b.csv"]
    assert (tmp_path / "a.csv").read_text() == "whole"


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("signals", [["SIGINT", "SIGINT"], ["SIGTERM"]], ids="+".join)
def test_signals_end_busy_workers_and_leave_no_file(model, write_records, tmp_path, signals):
    source = tmp_path / write_records(["WAIT"])
    command = ["annotate", "-m", model, "--workers", "2", source, "-o", tmp_path / "out.jsonl"]
    process = subprocess.Popen(
        [sys.executable, "-m", "spacy_srl_ner", *command],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        while process.poll() is None and not (model.parent / "loads").exists():
            time.sleep(0.1)
        for name in signals:
            if process.poll() is None:
                os.kill(process.pid, getattr(signal, name))
            time.sleep(0.5)
        process.communicate(timeout=60)  # the pipe stays open while any worker lives
    finally:
        process.kill()
    assert process.returncode == 128 + getattr(signal, signals[0])
    assert list(tmp_path.iterdir()) == [source]
