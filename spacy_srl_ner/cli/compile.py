"""`srl-ner compile`."""

from ..ready.tasks import TASKS
from .reporting import say

_TEXT = "Tumor necrosis factor (TNF) kills T cells.\n\nAna re-sold the boat."


def compile() -> None:
    """Fill the cache of kernels, as when an image is built, so that no later run compiles."""
    from ..ready.pipelines import load

    load(*(f"{task.factory}:{name}" for task in TASKS.values() for name in task.weights))(_TEXT)
    say("The kernels are compiled.")
