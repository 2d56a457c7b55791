"""The `settings` block of a component whose options depend on its method."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any, NamedTuple


class Setting(NamedTuple):
    """A value must be of the default's type. A number may also be null if `is_optional`."""

    default: Any
    least: float = 0
    choices: Sequence[Any] = ()  # of a string, or of a list's members
    is_optional: bool = False
    below: float = inf

    def problem(self, value: Any) -> str | None:
        if isinstance(self.default, bool):
            return None if isinstance(value, bool) else "true or false"
        if isinstance(self.default, str):
            return None if value in self.choices else f"one of {list(self.choices)}"
        if isinstance(self.default, tuple):
            fits = isinstance(value, list | tuple) and all(v in self.choices for v in value)
            return None if fits else f"a list of any of {list(self.choices)}"
        is_whole = not isinstance(self.default, float)
        is_number = type(value) is int or (isinstance(value, float) and not is_whole)
        if (is_number and self.least <= value < self.below) or (value is None and self.is_optional):
            return None
        kind = "a whole number" if is_whole else "a number"
        limit = f" and below {self.below}" * (self.below < inf)
        return f"{kind} of at least {self.least}{limit}" + ", or null" * self.is_optional


def read_settings(
    method: str, known: Mapping[str, Setting], given: Mapping[str, Any]
) -> dict[str, Any]:
    for key, value in given.items():
        if key not in known:
            raise ValueError(f"{method} has no setting '{key}'. It has {', '.join(known)}.")
        if wanted := known[key].problem(value):
            raise ValueError(f"The setting '{key}' of {method} takes {wanted}, not {value!r}.")
    return {key: given.get(key, setting.default) for key, setting in known.items()}
