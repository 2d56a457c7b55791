"""The kernels that the ready-made components call, in order, with the types of their arguments.

`python -m scripts.list_first_calls` writes the list.
"""

import json
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from numba import types

FILE = Path(__file__).with_suffix(".json")
SLOWEST = ("decoders.joint.decode", "coreference.decoder.link_mentions", "linking.search.search")

_KERNELS = __name__.removesuffix("compiler.first_calls")


def _name_of(member: Any) -> str:
    return f"{member.__module__.removeprefix(_KERNELS)}.{member.__name__}"


def _find(name: str) -> Any:
    module, _, member = name.rpartition(".")
    return getattr(import_module(_KERNELS + module), member)


def describe_type(kind: Any) -> Any:
    """A number's type by its name, an array's as "int32 2 C", and a tuple's as a list that
    opens with the name of its class, or with null."""
    if isinstance(kind, types.BaseTuple):
        is_named = isinstance(kind, types.BaseNamedTuple)
        return [_name_of(kind.instance_class) if is_named else None, *map(describe_type, kind)]
    if isinstance(kind, types.Array):
        return f"{kind.dtype} {kind.ndim} {kind.layout}" + " readonly" * (not kind.mutable)
    return str(kind)


def read_type(described: Any) -> Any:
    if isinstance(described, list):
        name, *members = described
        return types.BaseTuple.from_types([*map(read_type, members)], name and _find(name))
    name, *array = described.split()
    kind = types.boolean if name == "bool" else getattr(types, name)
    return types.Array(kind, int(array[0]), array[1], readonly=len(array) > 2) if array else kind


def compile_backwards(components: Sequence[str]) -> None:
    """The slowest come first, lest both processes spend seconds on the kernel where they meet."""
    listed = json.loads(FILE.read_bytes())
    calls = [call for component in components for call in listed[component]]
    slowest = [call for call in calls if call[0] in SLOWEST]
    for name, *arguments in slowest + [call for call in reversed(calls) if call not in slowest]:
        _find(name).compile(tuple(map(read_type, arguments)))
