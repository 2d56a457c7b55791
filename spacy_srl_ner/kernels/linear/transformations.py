"""Transformation-based learning over label sequences, with incremental counts.

`values` is (atoms, items). Its first rows are LABEL_ATOMS, which follow from the present labels,
and the rest never change. A rule tests some atoms, always the label among them, and sets a label.

As in Ngai and Florian (2001), each context, a template with its values, counts the items that
are right and, by gold label, those that are wrong. A rule's gain is what it mends less what it
breaks. After a rule, only the contexts that read a changed atom are counted again.
"""

from typing import NamedTuple

import numpy as np

from ..compiler.jit import kernel, leaf

OUTSIDE, INSIDE, VERB, EDGE, ARG0, ARG1 = range(6)  # labels from ARG0 on open an argument
LABEL_ATOMS = (
    *("label", "label[-1]", "label[-2]", "label[1]", "label[2]"),
    *("role_before", "role_after"),  # of the nearest argument that opens within NEAR words
    *("ARG0_before", "ARG1_before", "ARG0_after", "ARG1_after"),  # is one within FAR words?
)
NEAR, FAR = 50, 100
MAX_CONDITIONS = 8
_N_LABEL_ATOMS = len(LABEL_ATOMS)
_CHECK, _RIGHT, _FIRST, _PLACE = range(4)
_TARGET, _WRONG, _NEXT = range(3)
# Numba would compile `_count` anew for each plain integer constant.
_ADD, _REMOVE, _LABEL_BIT = np.array([1, -1, 1])


class Sequences(NamedTuple):
    values: np.ndarray
    offsets: np.ndarray  # where each sequence's items begin
    sequence_of: np.ndarray


class Counts(NamedTuple):
    """Row 0 of `errors`, `ranks` and `rules` is unused, so that 0 can mean none."""

    templates: np.ndarray  # (templates, MAX_CONDITIONS) atoms, padded with -1
    masks: np.ndarray  # a bit for each label atom that the template reads
    gold: np.ndarray
    contexts: np.ndarray  # a hash table: check, right items, first error row, place in `rules`
    errors: np.ndarray  # linked lists: gold label, wrong items, next row
    ranks: np.ndarray  # of each listed rule: gain * MAX_CONDITIONS + conditions spared
    rules: np.ndarray  # of contexts whose gain has reached `min_gain`: target, template, values
    used: np.ndarray  # rows of contexts, errors and rules; then 1 if any ran out
    min_gain: int


@kernel
def find_matches(
    values: np.ndarray, atoms: np.ndarray, wanted: np.ndarray, matches: np.ndarray
) -> int:
    """Fill `matches` with the items that meet all conditions, and return their number."""
    count = 0
    column, first = values[atoms[0]], wanted[0]
    for item in range(len(column)):
        if column[item] == first:
            k = 1
            while k < len(atoms) and atoms[k] >= 0 and values[atoms[k], item] == wanted[k]:
                k += 1
            if k == len(atoms) or atoms[k] < 0:
                matches[count] = item
                count += 1
    return count


@kernel
def relabel(sequences: Sequences, items: np.ndarray, labels: np.ndarray, counts: Counts) -> None:
    """Give these items, which are in order, new labels. The label atoms and counts follow."""
    values = sequences.values
    done = 0
    while done < len(items):
        sequence = sequences.sequence_of[items[done]]
        start, end = sequences.offsets[sequence], sequences.offsets[sequence + 1]
        fresh = np.empty((_N_LABEL_ATOMS, end - start), np.uint32)
        for item in range(start, end):
            fresh[0, item - start] = values[0, item]
        while done < len(items) and items[done] < end:
            fresh[0, items[done] - start] = labels[done]
            done += 1
        _fill_label_atoms(fresh)
        for item in range(start, end):
            changed = 0
            for atom in range(_N_LABEL_ATOMS):
                changed |= (fresh[atom, item - start] != values[atom, item]) << atom
            if changed:
                _count(counts, values, item, changed, _REMOVE)
                for atom in range(_N_LABEL_ATOMS):
                    values[atom, item] = fresh[atom, item - start]
                _count(counts, values, item, changed, _ADD)


@kernel
def count_all(values: np.ndarray, counts: Counts) -> None:
    for item in range(values.shape[1]):
        _count(counts, values, item, _LABEL_BIT, _ADD)


@kernel
def apply_rules(
    sequences: Sequences, atoms: np.ndarray, wanted: np.ndarray, targets: np.ndarray, counts: Counts
) -> None:
    """Each rule in turn, at all the items that met its conditions before it."""
    matches = np.empty(len(sequences.sequence_of), np.int64)
    labels = np.empty(len(matches), np.int64)
    for rule in range(len(targets)):
        count = find_matches(sequences.values, atoms[rule], wanted[rule], matches)
        if count:
            labels[:count] = targets[rule]
            relabel(sequences, matches[:count], labels[:count], counts)


@leaf
def _fill_label_atoms(atoms: np.ndarray) -> None:
    """The other rows, from the labels in the first."""
    length = atoms.shape[1]
    for direction in range(2):
        step = 1 - 2 * direction
        one = two = role = EDGE
        role_at = arg0_at = arg1_at = -FAR - 1
        for seen in range(length):
            i = seen if step > 0 else length - 1 - seen
            atoms[1 + 2 * direction, i], atoms[2 + 2 * direction, i] = one, two
            atoms[5 + direction, i] = role if seen - role_at <= NEAR else EDGE
            atoms[7 + 2 * direction, i] = seen - arg0_at <= FAR
            atoms[8 + 2 * direction, i] = seen - arg1_at <= FAR
            one, two = atoms[0, i], one
            if one >= ARG0:
                role, role_at = one, seen
            arg0_at = seen if one == ARG0 else arg0_at
            arg1_at = seen if one == ARG1 else arg1_at


@leaf
def _count(counts: Counts, values: np.ndarray, item: int, changed: int, sign: int) -> None:
    """Add or remove an item in its contexts that read one of the `changed` atoms."""
    contexts, errors, used = counts.contexts, counts.errors, counts.used
    if values[0, item] == VERB:
        return
    for template in range(len(counts.masks)):
        if not counts.masks[template] & changed:
            continue
        if (
            4 * used[0] > 3 * len(contexts)
            or used[1] == len(errors)
            or used[2] == len(counts.ranks)
        ):
            used[3] = 1
            return
        key, size = np.uint64(template + 1) << np.uint64(32), 0
        while size < MAX_CONDITIONS and counts.templates[template, size] >= 0:
            key ^= np.uint64(values[counts.templates[template, size], item])
            key *= np.uint64(0x9E3779B97F4A7C15)
            key ^= key >> np.uint64(29)
            size += 1
        check, slot = np.int32(key >> np.uint64(33)) | 1, np.int64(key) & (len(contexts) - 1)
        while contexts[slot, _CHECK] != check and contexts[slot, _CHECK] != 0:
            slot = (slot + 1) & (len(contexts) - 1)
        used[0] += contexts[slot, _CHECK] == 0
        contexts[slot, _CHECK] = check
        gold, place = counts.gold[item], contexts[slot, _PLACE]
        is_counted = values[0, item] == gold
        if is_counted:
            contexts[slot, _RIGHT] += sign
            if not place and sign > 0:
                continue
        row, most, target = contexts[slot, _FIRST], 0, gold
        while row or not is_counted:
            if not row:
                row, used[1] = used[1], used[1] + 1
                errors[row, _TARGET], errors[row, _NEXT] = gold, contexts[slot, _FIRST]
                contexts[slot, _FIRST] = row
            if errors[row, _TARGET] == gold:
                errors[row, _WRONG] += sign
                is_counted = True
            if errors[row, _WRONG] > most:
                most, target = errors[row, _WRONG], errors[row, _TARGET]
            row = errors[row, _NEXT]
        gain = most - contexts[slot, _RIGHT]
        if not place and gain >= counts.min_gain:
            place = contexts[slot, _PLACE] = used[2]
            used[2] += 1
            counts.rules[place, 1] = template
            for k in range(size):
                counts.rules[place, 2 + k] = values[counts.templates[template, k], item]
        if place:
            counts.ranks[place] = gain * MAX_CONDITIONS + MAX_CONDITIONS - size
            counts.rules[place, 0] = target
