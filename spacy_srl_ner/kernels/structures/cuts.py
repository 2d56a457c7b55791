"""Where arguments begin and end, given their heads.

Each argument has two groups of cuts, left (2a) and right (2a + 1). A group runs outward from the
head, and stops short of the predicate, the next argument's head and the edge of the sentence.
A cut is named by the last token inside it.
"""

import numpy as np

from ..compiler.arrays import empty, full
from ..compiler.jit import kernel, leaf, wide
from ..linear.hashing import bucket, combine
from .trees import Forest

CUT_SLOTS = (
    *("inside", "outside", "branch", "next_branch", "closing", "opening"),
    *("head", "pred", "link"),
)
CUT_VALUES = (
    *("side", "size", "reach", "room", "strays", "taken", "left_out", "unclosed", "splits"),
    *("role", "beyond"),
)


@kernel
def group_offsets(
    heads: np.ndarray,
    predicates: np.ndarray,
    starts: np.ndarray,
    sentence_of: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Where each group's cuts begin, and the argument beyond its last (-1: the predicate, -2: the
    sentence's edge). Arguments are in order of predicate and then head."""
    offsets = full(2 * len(heads) + 1, 0, np.int64)
    neighbours = full(2 * len(heads), -2, np.int64)
    for a in range(len(heads)):
        sentence = sentence_of[heads[a]]
        for side in range(2):
            outward = 2 * side - 1
            barrier = starts[sentence + 1] if side else starts[sentence] - 1
            if 0 <= a + outward < len(heads) and predicates[a + outward] == predicates[a]:
                barrier, neighbours[2 * a + side] = heads[a + outward], a + outward
            if 0 < (predicates[a] - heads[a]) * outward < (barrier - heads[a]) * outward:
                barrier, neighbours[2 * a + side] = predicates[a], -1
            offsets[2 * a + side + 1] = offsets[2 * a + side] + (barrier - heads[a]) * outward
    return offsets, neighbours


@leaf
def _branch(forest: Forest, head: int, token: int) -> int:
    """The head's child that governs the token; the head itself; or -1 outside its subtree."""
    while token >= 0 and forest.depth[token] > forest.depth[head] + 1:
        token = forest.parent[token]
    return token if token == head or (token >= 0 and forest.parent[token] == head) else -1


@kernel
def describe_cuts(
    forest: Forest,
    heads: np.ndarray,
    predicates: np.ndarray,
    labels: np.ndarray,
    offsets: np.ndarray,
    neighbours: np.ndarray,
    sentence_of: np.ndarray,
    deps: np.ndarray,
    brackets: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The CUT_SLOTS and CUT_VALUES of every cut.

    `branch` and `next_branch` are the head's children over the tokens on either side. `closing`
    and `opening` head the largest subtrees that end and begin there. `reach` compares the cut to
    the edge of the head's subtree, `room` is the tokens left before the limit, and `strays` counts
    tokens from outside the subtree. `taken` and `left_out` hash the relations of the children on
    either side, and `splits` says that the cut falls within one child. `unclosed` is the parity of
    the brackets and quotes taken in. `link` is the head's child over the predicate, and `beyond`
    the role of what limits the span on this side.
    """
    slots = empty((len(CUT_SLOTS), offsets[-1]), np.int32)
    values = empty((len(CUT_VALUES), offsets[-1]), np.uint32)
    for group in range(len(neighbours)):
        head, side = wide(heads[group // 2]), group % 2
        outward = 2 * side - 1
        far_edges = forest.right_edge if side else forest.left_edge
        near_edges = forest.left_edge if side else forest.right_edge
        further = forest.next_sibling if side else forest.previous_sibling
        child = forest.first_child[head] if side else forest.last_child[head]
        while child >= 0 and (child - head) * outward < 0:
            child = further[child]
        taken, last_taken = np.uint32(1), np.uint32(0)
        strays = unclosed = 0
        branch, predicate, beyond = head, wide(predicates[group // 2]), neighbours[group]
        link, beyond = _branch(forest, head, predicate), labels[beyond] if beyond >= 0 else beyond
        count = offsets[group + 1] - offsets[group]
        for size in range(count):
            inside, cut = head + outward * size, np.uint64(offsets[group] + size)
            outside = inside + outward
            if not 0 <= outside < len(deps) or sentence_of[outside] != sentence_of[head]:
                outside = -1
            if inside == child:
                if deps[child] != last_taken:
                    taken, last_taken = combine(taken, deps[child]), deps[child]
                child = further[child]
            left_out, rest = np.uint32(1), child
            for _ in range(3):
                if rest >= 0:
                    left_out, rest = combine(left_out, deps[rest]), further[rest]
            strays += branch < 0
            unclosed ^= wide(brackets[inside])
            next_branch = _branch(forest, head, outside)
            slots[0, cut], slots[1, cut] = inside, outside
            slots[2, cut], slots[3, cut] = branch, next_branch
            slots[4, cut] = _largest_subtree(forest, far_edges, inside)
            slots[5, cut] = _largest_subtree(forest, near_edges, outside)
            slots[6, cut], slots[7, cut], slots[8, cut] = head, predicate, link
            values[0, cut] = side
            values[1, cut] = bucket(inside - head)
            values[2, cut] = 2 + max(-2, min(2, (inside - far_edges[head]) * outward))
            values[3, cut] = min(2, count - 1 - size)
            values[4, cut] = bucket(strays)
            values[5, cut], values[6, cut], values[7, cut] = taken, left_out, unclosed
            values[8, cut] = (branch == next_branch) + 2 * (inside == head)
            values[9, cut], values[10, cut] = labels[group // 2], beyond + 2
            branch = next_branch
    return slots, values


@leaf
def _largest_subtree(forest: Forest, edges: np.ndarray, token: int) -> int:
    """The highest word whose subtree has this token as its edge, or -1."""
    found, node = -1, token
    while node >= 0 and edges[node] == token:
        found, node = node, wide(forest.parent[node])
    return found


@kernel
def choose_cuts(
    scores: np.ndarray, offsets: np.ndarray, neighbours: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """How many tokens each group takes in beside the head, so that the total score is highest and
    no arguments overlap; and each choice's lead over the best other cut of its group."""
    sizes = full(len(neighbours), 0, np.int64)
    for group in range(len(neighbours)):
        first, count = offsets[group], offsets[group + 1] - offsets[group]
        if neighbours[group] < 0:
            for size in range(count):
                if scores[first + size] > scores[first + sizes[group]]:
                    sizes[group] = size
        elif group % 2:
            # Two arguments face each other over count - 1 tokens, which they must share out.
            facing, theirs, top = offsets[group + 1], 0, -np.inf
            for allowed in range(count):
                if scores[facing + allowed] > scores[facing + theirs]:
                    theirs = allowed
                total = scores[first + count - 1 - allowed] + scores[facing + theirs]
                if total >= top:
                    sizes[group], sizes[group + 1], top = count - 1 - allowed, theirs, total
    leads = full(len(neighbours), np.inf, np.float32)
    for group in range(len(neighbours)):
        chosen = offsets[group] + sizes[group]
        for cut in range(offsets[group], offsets[group + 1]):
            if cut != chosen:
                leads[group] = min(leads[group], scores[chosen] - scores[cut])
    return sizes, leads
