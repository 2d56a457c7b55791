"""Write the list of kernels by which a second process helps the first run to compile."""

import json
from typing import Any
from unittest.mock import patch

import spacy_srl_ner
from spacy_srl_ner.kernels.compiler.cache import KernelCache
from spacy_srl_ner.kernels.compiler.first_calls import FILE, describe_type
from spacy_srl_ner.ready.tasks import TASKS

_TEXT = "Tumor necrosis factor (TNF) kills T cells."
_BY_PROCESSOR = "networks.integer_"  # the types of these differ between machines


def first_calls() -> dict[str, list[Any]]:
    """Run it in a new process. A kernel that several call is listed under the first."""
    calls: dict[str, list[Any]] = {name: [] for name, task in TASKS.items() if task.weights}
    load = KernelCache.load_overload

    def listing(cache: KernelCache, signature: Any, context: Any) -> Any:
        if not (cache.is_quiet or cache.name.startswith(_BY_PROCESSOR)):
            calls[component].append([cache.name, *map(describe_type, signature)])
        return load(cache, signature, context)

    for component in calls:
        with patch.object(KernelCache, "load_overload", listing):
            spacy_srl_ner.load(*TASKS[component].reads, component)(_TEXT)
    return calls


def as_json(calls: dict[str, list[Any]]) -> str:
    """A line for each kernel."""
    lists = (f'"{name}": [\n' + ",\n".join(map(json.dumps, own)) for name, own in calls.items())
    return "{" + "\n], ".join(lists) + "\n]}\n"


if __name__ == "__main__":
    FILE.write_text(as_json(first_calls()), encoding="utf-8")
