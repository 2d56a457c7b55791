import json
import signal
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import pytest

from spacy_srl_ner.cli.workers import _run_in_order

TEXTS = [f"Ana sold boat {i}." for i in range(60)]
WITH_DEATH = [*TEXTS[:35], "Ana sold DIE.", *TEXTS[35:]]


def shards(folder="out"):
    return sorted(Path(folder).glob("part-*"))


def joined(folder="out"):
    return b"".join(file.read_bytes() for file in shards(folder))


def loads(model):
    return (model.parent / "loads").read_text().split()


@pytest.fixture
def annotate(run, model):
    def annotate(*arguments, **options):
        return run("annotate", "-m", model, *arguments, **options)

    return annotate


def test_a_rerun_does_only_what_is_missing_or_changed(annotate, write_records):
    command = (write_records(TEXTS), "-o", "out", "--shard-size", 10)
    assert "wrote 6 shard(s), and skipped 0" in annotate(*command).stderr
    assert joined() == annotate("in.jsonl").stdout_bytes
    shards()[1].unlink()
    Path("out/.part-000001-0.jsonl.9.unfinished").write_text("half a sha")
    write_records([*TEXTS[:45], "Bo sold a car.", *TEXTS[46:]])
    more = write_records(TEXTS[:5], "more.jsonl")
    assert "wrote 3 shard(s), and skipped 4" in annotate(*command, more).stderr
    assert joined() == annotate("in.jsonl", more).stdout_bytes
    assert len(list(Path("out").iterdir())) == 7 + 2  # the manifest and the lock


def test_mending_a_record_redoes_its_shard_alone(annotate, write_records, model):
    (model.parent / "fail").touch()
    command = ("in.jsonl", "-o", "out/", "--shard-size", 10)
    write_records([None, *TEXTS, "FAIL"])
    annotate(*command, status=1)
    assert len(joined().splitlines()) == 60 and "incomplete" in shards()[-1].name
    (model.parent / "fail").unlink()
    write_records(["Mended.", *TEXTS, "FAIL"])
    assert "wrote 2 shard(s), and skipped 5" in annotate(*command).stderr
    assert joined() == annotate("in.jsonl").stdout_bytes


def test_a_folder_is_not_shared_with_another_run(annotate, write_records):
    annotate(write_records(TEXTS), "-o", "out/")
    before = joined()
    other_format = annotate("in.jsonl", "-o", "out/", "-f", "html", status=1)
    assert "format 'jsonl', not 'html'" in other_format.stderr
    other_input = annotate(write_records(TEXTS, "other.jsonl"), "-o", "out/", status=1)
    assert "other input files" in other_input.stderr
    assert joined() == before


def test_input_is_read_only_a_little_ahead_of_slow_workers():
    class Unfinished(Future):
        def result(self):
            return None

    source = iter(range(1000))
    next(_run_in_order(lambda _: Unfinished(), lambda: 2, None, source))
    assert next(source) <= 10


def test_processes_resume_after_one_dies_and_match_a_single_process(annotate, write_records, model):
    wanted = annotate(write_records(WITH_DEATH)).stdout_bytes
    (model.parent / "die").touch()
    command = ("in.jsonl", "-o", "out", "--shard-size", 2, "--workers", 2)
    assert "A worker died" in annotate(*command, status=1).stderr
    n_finished = len(shards())
    assert 0 < n_finished < 18 and wanted.startswith(joined())
    assert f"skipped {n_finished} finished" in annotate(*command).stderr
    assert joined() == wanted
    assert len(loads(model)) == len(set(loads(model)))


def start_two_workers(model, *arguments):
    """In a process of its own, which has no other thread, and so forks them on Linux."""
    command = ["-m", "spacy_srl_ner", "annotate", "-m", model, "--workers", "2", *arguments]
    return subprocess.Popen([sys.executable, *command], stdout=subprocess.PIPE)


def test_forked_and_spawned_workers_match_a_single_process(annotate, write_records, model):
    wanted = annotate(write_records(10 * TEXTS)).stdout_bytes
    forked = start_two_workers(model, "in.jsonl", "--progress")
    assert (forked.communicate()[0], forked.returncode) == (wanted, 0)
    with ThreadPoolExecutor() as threads:
        assert threads.submit(annotate, "in.jsonl", "--workers", 2).result().stdout_bytes == wanted


def test_workers_end_when_the_command_is_killed(write_records, model, tmp_path):
    process = start_two_workers(model, tmp_path / write_records(100 * TEXTS))
    assert process.stdout.readline()
    process.kill()
    process.communicate(timeout=120)  # the pipe stays open while any worker lives
    assert process.returncode == -signal.SIGKILL


def test_dask_matches_a_single_process_though_a_worker_is_killed(annotate, write_records, model):
    distributed = pytest.importorskip("distributed")
    wanted = annotate(write_records(WITH_DEATH)).stdout_bytes
    assert json.loads(wanted.splitlines()[-1])["frames"]
    (model.parent / "loads").unlink()
    (model.parent / "die").touch()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster:
        command = ("in.jsonl", "--scheduler", cluster.scheduler_address)
        annotate(*command, "-o", "out", "--shard-size", 2)
        assert not (model.parent / "die").exists()
        assert joined() == wanted
        assert 2 <= len(loads(model)) == len(set(loads(model))) <= 3
        assert "wrote 0 shard(s)" in annotate(*command, "-o", "out", "--shard-size", 2).stderr
        assert annotate(*command).stdout_bytes == wanted
