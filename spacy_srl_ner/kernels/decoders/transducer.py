"""A deterministic transducer with delayed and final output, run in linear time."""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import full
from ..compiler.jit import kernel, leaf

PASS = -1  # the output for one symbol that no rule covers


class Transducer(NamedTuple):
    """State 0 is the start. A state's arcs and its pending output are ranges of flat arrays.

    A state stands for the symbols that have been read but not yet answered. When no arc fits, it
    gives its pending output, which settles some of them, and falls back to the state of the rest.
    """

    first_arcs: np.ndarray  # (states + 1,)
    symbols: np.ndarray  # of the arcs, sorted within each state
    targets: np.ndarray
    fallbacks: np.ndarray  # (states,)
    first_outputs: np.ndarray  # (states + 1,)
    outputs: np.ndarray  # rules, or PASS
    lengths: np.ndarray  # (rules,)


@kernel
def transduce(machine: Transducer, symbols: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The rule that matches from each position, or PASS. Matches are leftmost, then longest.

    Each fallback settles at least one symbol, so there are at most two moves for each.
    """
    matches = full(len(symbols), PASS, np.int64)
    for sequence in range(len(starts) - 1):
        settled = position = starts[sequence]
        stop = starts[sequence + 1]
        state = 0
        while settled < stop:
            target = _follow(machine, state, symbols[position]) if position < stop else -1
            if target >= 0:
                state, position = target, position + 1
            elif state == 0:
                settled = position = position + 1
            else:
                # At the end of the input, this is the final output.
                for k in range(machine.first_outputs[state], machine.first_outputs[state + 1]):
                    rule = matches[settled] = machine.outputs[k]
                    settled += 1 if rule == PASS else machine.lengths[rule]
                state = machine.fallbacks[state]
    return matches


@leaf
def _follow(machine: Transducer, state: int, symbol: int) -> int:
    low, high = machine.first_arcs[state], machine.first_arcs[state + 1]
    while low < high:
        middle = (low + high) // 2
        if machine.symbols[middle] == symbol:
            return machine.targets[middle]
        if machine.symbols[middle] < symbol:
            low = middle + 1
        else:
            high = middle
    return -1
