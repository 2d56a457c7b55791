"""The rules of `term_fst`, as users read and write them, and their transducer."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...formats.text import FormatError, numbered_lines
from ...kernels.decoders.transducer import PASS, Transducer
from ...learning.tokens import hash_text, offsets_of
from ..spelling import cut


class Rule(NamedTuple):
    """Wherever the pattern's words occur, their entities are these. Offsets are characters."""

    pattern: str
    entities: tuple[tuple[int, int, str], ...]

    @classmethod
    def from_dict(cls, data: Any) -> "Rule":
        """From {"pattern", "entities": [[start, end, label], ...]} or {"pattern", "label"}."""
        if not isinstance(data, Mapping) or not isinstance(pattern := data.get("pattern"), str):
            raise ValueError('a rule is an object with a "pattern", which is a string')
        if not cut(pattern):
            raise ValueError("the pattern is empty")
        if ("label" in data) == ("entities" in data):
            raise ValueError('a rule has either "label" or "entities"')
        entities = [(0, len(pattern), data["label"])] if "label" in data else data["entities"]
        if not isinstance(entities, list | tuple) or not all(map(_is_entity, entities)):
            raise ValueError("an entity is [start, end, label], and a label is a non-empty string")
        rule = cls(
            pattern, tuple(sorted((start, end, label.strip()) for start, end, label in entities))
        )
        reached = 0
        for start, end, _ in rule.entities:
            if not reached <= start < end <= len(pattern):
                raise ValueError(f"[{start}, {end}] is outside the pattern or overlaps another")
            parts = [cut(part) for part in (pattern[:start], pattern[start:end], pattern[end:])]
            if not parts[1] or sum(parts, []) != cut(pattern):
                raise ValueError(
                    f"'{pattern[start:end]}' is not made of whole words of the pattern"
                )
            reached = end
        return rule

    def to_dict(self) -> dict[str, Any]:
        return {"pattern": self.pattern, "entities": [list(entity) for entity in self.entities]}

    def symbols(self) -> tuple[int, ...]:
        return tuple(map(hash_text, cut(self.pattern)))

    def spans(self) -> list[tuple[int, int, str]]:
        """The entities, counted in pieces."""
        return [
            (len(cut(self.pattern[:start])), len(cut(self.pattern[:end])), label)
            for start, end, label in self.entities
        ]


def read_rules(path: str | Path) -> Iterator[Rule]:
    """The rules of a JSONL file."""
    for number, line in numbered_lines(path):
        if line.strip():
            try:
                yield Rule.from_dict(json.loads(line))
            except json.JSONDecodeError as error:
                raise FormatError(path, number, f"not JSON: {error.msg}") from None
            except ValueError as error:
                raise FormatError(path, number, str(error)) from None


def compile_patterns(patterns: Sequence[Sequence[int]]) -> Transducer:
    """The transducer whose outputs index these patterns. Of two equal ones, the later wins."""
    arcs: list[dict[int, int]] = [{}]
    accepted = {}
    for number, pattern in enumerate(patterns):
        state = 0
        for symbol in pattern:
            state = arcs[state].setdefault(symbol, len(arcs))
            if state == len(arcs):
                arcs.append({})
        accepted[state] = number
    fallbacks = [0] * len(arcs)
    pending: list[list[int]] = [[] for _ in arcs]
    queue = [0]
    for parent in queue:  # breadth first, since a state falls back to a shallower one
        for symbol, state in arcs[parent].items():
            queue.append(state)
            if state in accepted or parent == 0:
                pending[state] = [accepted.get(state, PASS)]
                continue
            # Do as the parent would have done on meeting this symbol without an arc for it.
            pending[state], rest = list(pending[parent]), fallbacks[parent]
            while rest and symbol not in arcs[rest]:
                pending[state] += pending[rest]
                rest = fallbacks[rest]
            fallbacks[state] = arcs[rest].get(symbol, 0)
            if symbol not in arcs[rest]:
                pending[state].append(PASS)
    listed = np.array([arc for own in arcs for arc in sorted(own.items())], np.int64).reshape(-1, 2)
    return Transducer(
        offsets_of([len(own) for own in arcs]),
        listed[:, 0].copy(),
        listed[:, 1].copy(),
        np.array(fallbacks, dtype=np.int64),
        offsets_of([len(own) for own in pending]),
        np.array([output for own in pending for output in own], dtype=np.int64),
        np.array([len(pattern) for pattern in patterns], dtype=np.int64),
    )


def _is_entity(value: Any) -> bool:
    is_triple = isinstance(value, list | tuple) and [type(part) for part in value] == [
        int,
        int,
        str,
    ]
    return is_triple and bool(value[2].strip())
