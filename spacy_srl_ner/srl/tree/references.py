"""The rules that turn repeated roles into references (R-) and continuations (C-)."""

import numpy as np

from ...syntax.constituents import Constituents
from ..inventory import role_number
from ..phrase_pipe import Arguments


def plain_roles(roles: np.ndarray) -> np.ndarray:
    """Without R- and C-, apart from the verb's own C-V."""
    plain = [r if r == "C-V" else r.removeprefix("C-").removeprefix("R-") for r in roles.tolist()]
    return np.array(plain, dtype=object)


def mark_references(trees: Constituents, nodes: np.ndarray, arguments: Arguments) -> Arguments:
    """For arguments in order of predicate and start, which are these nodes.

    A WH phrase is a reference if it opens a relative clause or its role came before, since in a
    question it is the argument itself. Any other numbered role that came before is a
    continuation, and becomes one span with a part that it touches.
    """
    parents = trees.forest.parent
    is_wh = trees.is_a("WHNP", "WHADVP", "WHPP", "WHADJP")[nodes]
    is_relative = trees.is_a("SBAR")[parents[nodes]] & trees.is_a("NP")[parents[parents[nodes]]]
    roles, ends = arguments.roles.copy(), arguments.ends.copy()
    is_kept = np.ones(len(nodes), dtype=bool)
    latest: dict[tuple[int, str], int] = {}
    for i, key in enumerate(zip(arguments.owners.tolist(), roles.tolist(), strict=True)):
        role, before = key[1], latest.get(key)
        if is_wh[i] and role != "C-V" and (before is not None or is_relative[i]):
            roles[i] = f"R-{role}"
        elif before is None or role_number(role) < 0:
            latest[key] = i
        elif ends[before] == arguments.starts[i]:
            ends[before], is_kept[i] = ends[i], False
        else:
            roles[i], latest[key] = f"C-{role}", i
    return arguments._replace(roles=roles, ends=ends).take(is_kept)
