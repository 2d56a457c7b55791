"""What the tree labelers could reach at best: under each pruning, and from the top n."""

from collections.abc import Sequence

import numpy as np
from spacy.tokens import Doc

from spacy_srl_ner.learning.stochastic import group_argmax
from spacy_srl_ner.srl.gold import locate_frames
from spacy_srl_ner.srl.phrase_pipe import gold_arguments
from spacy_srl_ner.srl.tree.assignments import best_by_f1
from spacy_srl_ner.srl.tree.candidates import (
    Limits,
    is_within,
    list_candidates,
    list_problems,
    match_arguments,
)
from spacy_srl_ner.srl.tree.description import Describer
from spacy_srl_ner.srl.tree.references import plain_roles
from spacy_srl_ner.srl.tree.toutanova import ToutanovaSrl
from spacy_srl_ner.syntax.shallow import PhraseSentences

from ..tables import table

# The rows of table 2 in Park and Rim (2005), with its own %can. and %arg. Its last four rows join
# two limits.
_PRUNINGS = {
    "all nodes": (Limits(skip_flat=False, straight=False), "232.0", "96.1"),
    "not in flat phrases": (Limits(straight=False), "161.3", "95.9"),
    "and only up or only down": (Limits(), "100.0", "95.1"),
    "clauses 1/0": (Limits(left_clause=1, right_clause=0), "81.5", "91.5"),
    "clauses 1/1": (Limits(left_clause=1, right_clause=1), "85.7", "92.0"),
    "clauses 2/0": (Limits(left_clause=2, right_clause=0), "87.8", "94.2"),
    "clauses 2/1": (Limits(left_clause=2, right_clause=1), "92.0", "94.8"),
    "clauses 3/0": (Limits(left_clause=3, right_clause=0), "90.1", "94.5"),
    "clauses 3/1": (Limits(left_clause=3, right_clause=1), "94.3", "95.0"),
    "distance 6/1": (Limits(up=6, down=1), "50.3", "93.4"),
    "distance 6/2": (Limits(up=6, down=2), "58.6", "93.7"),
    "distance 7/1": (Limits(up=7, down=1), "52.7", "93.9"),
    "distance 7/2": (Limits(up=7, down=2), "60.9", "94.2"),
    "distance 8/1": (Limits(up=8, down=1), "54.5", "94.2"),
    "distance 8/2": (Limits(up=8, down=2), "62.8", "94.5"),
    "2/1 and 7/1": (Limits(up=7, down=1, left_clause=2, right_clause=1), "49.2", "93.7"),
    "2/1 and 8/1": (Limits(up=8, down=1, left_clause=2, right_clause=1), "50.2", "93.9"),
    "3/1 and 7/1": (Limits(up=7, down=1, left_clause=3, right_clause=1), "50.1", "93.8"),
    "3/1 and 8/1": (Limits(up=8, down=1, left_clause=3, right_clause=1), "51.4", "94.1"),
}
_ORACLE_SIZES = (1, 2, 5, 10, 15, 30)


def pruning_table(gold: Sequence[Doc], predicted: Sequence[Doc]) -> str:
    """The frames are those of `gold`, and each list of Docs brings its own trees."""
    (counts, recalls), (_, gold_recalls) = (_coverage(docs, gold) for docs in (predicted, gold))
    baseline = counts[2]
    rows = [
        [name, f"{n:,}", f"{100 * n / baseline:.1f}", f"{ours:.1f}", f"{best:.1f}", share, recall]
        for (name, (_, share, recall)), n, ours, best in zip(
            _PRUNINGS.items(), counts, recalls, gold_recalls, strict=True
        )
    ]
    header = ["candidates kept", "number", "%", "recall", "recall, gold trees"]
    return table([*header, "paper's %", "paper's recall"], rows)


def oracle_table(pipe: ToutanovaSrl, gold: Sequence[Doc]) -> str:
    """Scored piece by piece, before the rules for R- and C-."""
    tokens = pipe.read(gold)
    (predicates, _), frames = locate_frames(tokens, gold)
    arguments = gold_arguments(tokens, predicates, frames)
    pipe.choose_senses(tokens, predicates)
    describer = Describer(tokens)
    nodes = pipe.list_nodes(describer, predicates)
    matches = match_arguments(describer.trees, nodes.problems, nodes.found, arguments)
    labels = np.append(pipe.role_labels(plain_roles(arguments.roles)), 0)[matches]
    wanted = np.bincount(arguments.owners, minlength=len(predicates))
    rows = []
    for n in _ORACLE_SIZES:
        lists = pipe.list_assignments(describer, nodes, pipe.local_model(), n)
        best = group_argmax(best_by_f1(lists, labels, arguments).astype(float), lists.offsets)
        right = lists.total(labels[lists.candidates] == lists.labels)[best]
        both = (lists.members[best] >= 0).sum(axis=1) + wanted
        measures = 2 * right.sum() / both.sum(), (2 * right == both).mean()
        rows.append([str(n), *(f"{100 * value:.1f}" for value in measures)])
    return table(["n", "F1", "whole frames"], rows)


def _coverage(docs: Sequence[Doc], gold: Sequence[Doc]) -> tuple[list[int], list[float]]:
    tokens = PhraseSentences(docs, "the pruning table", max_trees=1, needs_trees=True)
    (predicates, _), frames = locate_frames(tokens, gold)
    arguments, trees = gold_arguments(tokens, predicates, frames), Describer(tokens).trees
    problems = list_problems(tokens, trees, predicates)
    everything = list_candidates(trees, problems)
    counts, recalls = [], []
    for limits, _, _ in _PRUNINGS.values():
        found = everything.take(is_within(trees, everything, limits))
        reached = (match_arguments(trees, problems, found, arguments) >= 0).sum()
        counts.append(len(found.nodes))
        recalls.append(100 * reached / len(arguments.owners))
    return counts, recalls
