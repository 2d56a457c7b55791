"""`srl-ner compile`."""

from ..ready.catalog import is_name
from ..ready.tasks import PURPOSES, RELATIONS, TASKS
from .reporting import say

_TEXT = "Tumor necrosis factor (TNF) kills T cells.\n\nAna re-sold the boat."


def compile() -> None:
    """Fill the cache of kernels, as when an image is built, so that no later run compiles."""
    from ..ready.pipelines import load

    load(*(f"{task.factory}:{name}" for task in TASKS.values() for name in task.weights))(_TEXT)
    if is_name(RELATIONS.factory, RELATIONS.default_weights):
        load(*PURPOSES["pubmed"])("Gefitinib inhibits EGFR in patients with lung cancer.")
    say("The kernels are compiled.")
