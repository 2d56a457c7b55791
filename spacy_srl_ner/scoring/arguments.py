"""The argument-based measures of Toutanova et al. (2008), section 3.2.

An argument is a set of words, however it is bracketed, and its R- and C- pieces belong to it.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any

from spacy.scorer import PRFScore
from spacy.training import Example

from .frames import Proposition, propositions, score_frames

Labelling = Mapping[frozenset[int], str]

_LABEL_SETS: Mapping[str, Callable[[str], str | None]] = {
    "core": lambda role: None if role.startswith("ARGM") else role,
    "coarse": lambda role: "ARGM" if role.startswith("ARGM") else role,
    "all": lambda role: role,
}
_TASKS = ("id", "cls", "idcls")


def score_frames_and_arguments(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    examples = list(examples)
    return score_frames(examples) | score_arguments(examples)


def score_arguments(examples: Iterable[Example]) -> dict[str, float]:
    """F1 and whole-frame accuracy over the gold's predicates, as `srl_core_id_f`, `srl_all_cls_acc`
    and so on: for each label set, on identification, classification and both."""
    counts = {key: PRFScore() for key in product(_LABEL_SETS, _TASKS)}
    whole = dict.fromkeys(counts, 0)
    n_frames = 0
    for example in examples:
        found = propositions(example.predicted)
        for position, gold in propositions(example.reference).items():
            n_frames += 1
            pair = _labelling(found.get(position)), _labelling(gold)
            for labels, task in counts:
                ours, theirs = _compared(*pair, _LABEL_SETS[labels], task)
                counts[labels, task].score_set(ours, theirs)
                whole[labels, task] += ours == theirs
    scores = {}
    for (labels, task), count in counts.items():
        scores[f"srl_{labels}_{task}_f"] = count.fscore
        scores[f"srl_{labels}_{task}_acc"] = whole[labels, task] / max(n_frames, 1)
    return scores


def _labelling(proposition: Proposition | None) -> Labelling:
    arguments: list[tuple[str, set[int]]] = []
    spans = proposition.spans if proposition else set()
    for role, pieces in sorted(spans, key=lambda span: (span[0].startswith("R-"), span[1])):
        characters = {i for start, end in pieces for i in range(start, end)}
        base = role.removeprefix("R-")
        antecedents = [own for name, own in arguments if name == base != role]
        if antecedents:
            antecedents[0].update(characters)
        else:
            arguments.append((base, characters))
    return {frozenset(characters): role for role, characters in arguments}


def _compared(
    found: Labelling, gold: Labelling, rename: Callable[[str], str | None], task: str
) -> list[set[Any]]:
    ours, theirs = (
        {k: name for k, r in side.items() if (name := rename(r))} for side in (found, gold)
    )
    if task == "id":
        return [set(ours), set(theirs)]
    kept = ours.keys() & theirs.keys() if task == "cls" else ours.keys() | theirs.keys()
    return [{pair for pair in side.items() if pair[0] in kept} for side in (ours, theirs)]
