"""Several processes train one model, whose weights lie in memory that they share.

Each has its own optimizers and never waits for another, so a run cannot be repeated exactly.
"""

import mmap
import multiprocessing
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import torch
from thinc.api import Model


def share_weights(encoder: torch.nn.Module, heads: Iterable[Model]) -> None:
    for weights in encoder.parameters():
        if weights.requires_grad:
            weights.data = _shared(weights.data)
    for node in (node for head in heads for node in head.walk()):
        for name in filter(node.has_param, node.param_names):
            node.set_param(name, _shared(torch.from_numpy(np.array(node.get_param(name)))).numpy())


def _shared(values: torch.Tensor) -> torch.Tensor:
    if not values.nbytes:
        return values
    # Anonymous memory, as a container's /dev/shm is often too small for a transformer.
    memory = mmap.mmap(-1, values.nbytes)
    return torch.frombuffer(memory, dtype=values.dtype).view(values.shape).copy_(values)


def share_steps(work: Callable[[Iterator[int], bool], None], steps: range, processes: int) -> None:
    """Call `work` in each process with the steps that fall to it, and whether it is the first."""
    if processes == 1:
        work(iter(steps), True)
        return
    context = multiprocessing.get_context("fork")
    taken = context.Value("q", steps.start)

    def own_steps() -> Iterator[int]:
        while True:
            with taken.get_lock():
                step, taken.value = taken.value, taken.value + 1
            if step >= steps.stop:
                return
            yield step

    others = [
        context.Process(target=work, args=(own_steps(), False), daemon=True)
        for _ in range(processes - 1)
    ]
    for other in others:
        other.start()
    work(own_steps(), True)
    for other in others:
        other.join()
        if other.exitcode:
            raise RuntimeError(f"A training process ended with code {other.exitcode}.")
