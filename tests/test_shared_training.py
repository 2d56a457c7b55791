"""Processes that train one model between them."""

import multiprocessing
import os

import numpy as np
import pytest
from thinc.api import Adam, Linear

shared = pytest.importorskip("scripts.distil.shared")
torch = pytest.importorskip("torch")

pytestmark = pytest.mark.skipif(
    "fork" not in multiprocessing.get_all_start_methods(), reason="needs fork"
)


def test_each_step_is_taken_once(tmp_path):
    def work(steps, is_first):
        (tmp_path / str(is_first)).write_text(" ".join(map(str, steps)))

    shared.share_steps(work, range(3, 500), 2)
    taken = [
        int(step) for name in ("True", "False") for step in (tmp_path / name).read_text().split()
    ]
    assert sorted(taken) == list(range(3, 500))


def test_a_resumed_schedule_goes_on_at_its_rate_and_saves_on_the_way():
    from scripts.distil.steps import Schedule

    taken, saved = [], []
    Schedule(9, 0.5, 100, 3).run(taken.append, saved.append, 2, 1)
    assert [step.number for step in taken] == list(range(2, 9))
    assert [step.rate for step in taken] == pytest.approx([0.6, 0.8, 1, 0.8, 0.6, 0.4, 0.2])
    assert saved == [5, 8, 9]


def test_what_another_process_learns_is_kept():
    encoder, head = torch.nn.Linear(2, 2), Linear(2, 2).initialize()
    before = encoder.bias.detach().clone(), head.get_param("b").copy()
    shared.share_weights(encoder, [head])

    def work(_, is_first):
        if not is_first:
            encoder.bias.grad = torch.ones(2)
            torch.optim.SGD(encoder.parameters(), lr=0.5).step()
            head.inc_grad("b", np.ones(2, np.float32))
            head.finish_update(Adam())

    shared.share_steps(work, range(0), 2)
    assert torch.allclose(encoder.bias, before[0] - 0.5)
    assert (head.get_param("b") < before[1]).all()


def test_a_process_that_dies_is_reported():
    with pytest.raises(RuntimeError, match="code 3"):
        shared.share_steps(lambda _, is_first: is_first or os._exit(3), range(0), 2)
