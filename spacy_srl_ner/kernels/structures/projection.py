"""The spans of a sentence that could be phrases, and how each lies in its dependency tree."""

import numpy as np

from ..compiler.jit import kernel
from ..linear.hashing import combine
from .trees import Forest

# Tokens, or -1: the span's ends and head; another word that attaches outside it; the head's
# outermost children inside it and its nearest ones outside; a child that another word leaves out.
SPAN_SLOTS = (
    *("first", "last", "head", "stray"),
    *("left_in", "right_in", "left_out", "right_out", "lost"),
)
# How many words attach outside and how many children are left out; then the relations of the
# head's children inside the span, left of it and right of it.
SPAN_VALUES = ("roots", "losses", "inside", "before", "after")
_N_SLOTS, _N_VALUES = len(SPAN_SLOTS), len(SPAN_VALUES)


@kernel
def list_spans(
    forest: Forest, starts: np.ndarray, is_punct: np.ndarray, max_roots: int
) -> np.ndarray:
    """(3, spans) first token, last token and the number of words, punctuation aside, that attach
    outside: at most `max_roots`, unless the span is a whole sentence."""
    total = 0
    for sentence in range(len(starts) - 1):
        length = starts[sentence + 1] - starts[sentence]
        total += length * (length + 1) // 2
    spans = np.empty((3, total), np.int64)
    count = 0
    for sentence in range(len(starts) - 1):
        begin, end = starts[sentence], starts[sentence + 1]
        for first in range(begin, end):
            roots = 0
            for last in range(first, end):
                roots += not (is_punct[last] or first <= forest.parent[last] < last)
                child = forest.first_child[last]
                while 0 <= child < last:
                    roots -= child >= first and not is_punct[child]
                    child = forest.next_sibling[child]
                if roots <= max_roots or last - first == end - begin - 1:
                    spans[0, count], spans[1, count], spans[2, count] = first, last, roots
                    count += 1
    return spans[:, :count].copy()


@kernel
def describe_spans(
    forest: Forest, spans: np.ndarray, is_punct: np.ndarray, relations: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The SPAN_SLOTS and SPAN_VALUES of what `list_spans` gives."""
    slots = np.empty((_N_SLOTS, spans.shape[1]), np.int32)
    values = np.empty((_N_VALUES, spans.shape[1]), np.uint32)
    for span in range(spans.shape[1]):
        first, last = spans[0, span], spans[1, span]
        head = stray = lost = left_in = right_in = left_out = right_out = -1
        highest = 1 << 30
        for token in range(first, last + 1):
            if not first <= forest.parent[token] <= last:
                depth = forest.depth[token] + (is_punct[token] << 20)
                other = token
                if depth < highest:
                    other, head, highest = head, token, depth
                if other >= 0 and (stray < 0 or not is_punct[other]):
                    stray = other
        losses = 0
        for token in range(first, last + 1):
            if token != head and (
                0 <= forest.first_child[token] < first or forest.last_child[token] > last
            ):
                child = forest.first_child[token]
                while child >= 0:
                    if not (first <= child <= last or is_punct[child]):
                        losses += 1
                        lost = child if lost < first else lost
                    child = forest.next_sibling[child]
        inside = before = after = previous = np.uint32(1)
        child = forest.first_child[head]
        while child >= 0:
            if first <= child <= last:
                left_in = child if left_in < 0 and child < head else left_in
                right_in = child if child > head else right_in
                relation = np.uint32(relations[child] + (child > head))
                if not is_punct[child] and relation != previous:
                    inside, previous = combine(inside, relation), relation
            elif child < first and not is_punct[child]:
                left_out, before = child, combine(before, relations[child])
            elif not is_punct[child]:
                right_out = child if right_out < 0 else right_out
                after = combine(after, relations[child])
            child = forest.next_sibling[child]
        slots[0, span], slots[1, span], slots[2, span], slots[3, span] = first, last, head, stray
        slots[4, span], slots[5, span], slots[6, span] = left_in, right_in, left_out
        slots[7, span], slots[8, span] = right_out, lost
        values[0, span], values[1, span] = spans[2, span], min(losses, 3)
        values[2, span], values[3, span], values[4, span] = inside, before, after
    return slots, values
