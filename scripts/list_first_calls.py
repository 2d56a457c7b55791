"""Write the list of kernels by which a second process helps the first run to compile."""

import json
from typing import Any
from unittest.mock import patch

import spacy_srl_ner
from spacy_srl_ner.kernels.compiler.cache import KernelCache
from spacy_srl_ner.kernels.compiler.first_calls import FILE, describe_type
from spacy_srl_ner.ready.catalog import is_name
from spacy_srl_ner.ready.tasks import PURPOSES, TASKS

_TEXT = "Tumor necrosis factor (TNF) kills T cells. Gefitinib inhibits EGFR in lung cancer."
_BY_PROCESSOR = "networks.integer_"  # the types of these differ between machines


def first_calls() -> dict[str, list[Any]]:
    """Run it in a new process. A kernel that several call is listed under the first, and a
    component whose weights are not installed is left out."""
    installed = (name for name, task in TASKS.items() if is_name(name, task.default_weights))
    calls: dict[str, list[Any]] = {name: [] for name in installed}
    load = KernelCache.load_overload

    def listing(cache: KernelCache, signature: Any, context: Any) -> Any:
        if not (cache.is_quiet or cache.name.startswith(_BY_PROCESSOR)):
            calls[component].append([cache.name, *map(describe_type, signature)])
        return load(cache, signature, context)

    for component in calls:
        with patch.object(KernelCache, "load_overload", listing):
            spacy_srl_ner.load(*_pipes_for(component))(_TEXT)
    return calls


def _pipes_for(component: str) -> tuple[str, ...]:
    """With those that it reads."""
    if TASKS[component].weights:
        return *TASKS[component].reads, component
    return PURPOSES["pubmed"][: PURPOSES["pubmed"].index(component) + 1]


def as_json(calls: dict[str, list[Any]]) -> str:
    """A line for each kernel."""
    lists = (f'"{name}": [\n' + ",\n".join(map(json.dumps, own)) for name, own in calls.items())
    return "{" + "\n], ".join(lists) + "\n]}\n"


if __name__ == "__main__":
    FILE.write_text(as_json(first_calls()), encoding="utf-8")
