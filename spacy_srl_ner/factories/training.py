"""What the configs name under [training]."""

import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from spacy.training.batchers import minibatch_by_words
from spacy.util import registry
from thinc.api import warmup_linear


@registry.batchers("spacy_srl_ner.WholeEpochs.v1")
def make_whole_epochs(
    *, size: int, eval_frequency: int, tolerance: float = 0.2, discard_oversize: bool = False
) -> Callable[[Iterable[Any]], Iterator[list[Any]]]:
    """Batches of about `size` words, with empty ones after each epoch up to the next evaluation.

    `spacy train` evaluates by steps alone. Without these, it would choose `model-best` before a
    small corpus has been read once, and would never score the last model.
    """
    last_step = -1

    def batches(examples: Iterable[Any]) -> Iterator[list[Any]]:
        nonlocal last_step
        for batch in minibatch_by_words(examples, size, tolerance, discard_oversize):
            last_step += 1
            yield batch
        while last_step % eval_frequency:
            last_step += 1
            yield []

    return batches


@registry.schedules("spacy_srl_ner.WarmupLinear.v1")
def make_warmup_linear(*, initial_rate: float, warmup_steps: int, total_steps: int | str) -> Any:
    """Thinc's `warmup_linear`, for configs in which `total_steps` is ${training.max_steps}.

    `spacy debug data` and `nlp.resume_training` leave that variable unread, and have no last step.
    There the rate stays at its peak.
    """
    if total_steps == "${training.max_steps}":
        return warmup_linear(initial_rate, warmup_steps, sys.maxsize)
    return warmup_linear(initial_rate, warmup_steps, int(total_steps))
