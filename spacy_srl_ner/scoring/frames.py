"""Scores for frames, by the rules of the CoNLL-2005, 2008 and 2009 scorers.

Positions are counted in characters other than white space, so the two Docs of an Example may be
tokenised differently.
"""

from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from typing import Any, NamedTuple

from spacy.scorer import PRFScore
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.storage import VERB_ROLES, FrameData, is_partial, read_frames

Range = tuple[int, int]


class Proposition(NamedTuple):
    sense: str | None
    spans: set[tuple[str, tuple[Range, ...]]]  # each role with all its pieces
    heads: set[tuple[str, Range]]


def score_frames(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    """The scores that docs/training.md defines, each from 0 to 1."""
    predicates, spans, conll05, heads, conll09 = (PRFScore() for _ in range(5))
    roles: defaultdict[str, PRFScore] = defaultdict(PRFScore)
    senses = sense_numbers = attached = parsed = 0
    for example in examples:
        found, gold = propositions(example.predicted), propositions(example.reference)
        if is_partial(example.reference):
            found = {position: found[position] for position in found.keys() & gold.keys()}
        predicates.score_set(set(found), set(gold))
        for position in found.keys() | gold.keys():
            ours, theirs = (p.get(position, Proposition(None, set(), set())) for p in (found, gold))
            spans.score_set(ours.spans, theirs.spans)
            if position in gold:
                conll05.score_set(ours.spans, theirs.spans)
            for role in {role for role, _ in ours.spans | theirs.spans}:
                roles[role].score_set(
                    *({a for a in p.spans if a[0] == role} for p in (ours, theirs))
                )
            heads.score_set(ours.heads, theirs.heads)
            conll09.score_set(
                ours.heads | _sense_number(ours), theirs.heads | _sense_number(theirs)
            )
            senses += ours.sense is not None and ours.sense == theirs.sense
            sense_numbers += bool(_sense_number(ours) & _sense_number(theirs))
        if example.predicted.has_annotation("DEP") and example.reference.has_annotation("DEP"):
            arcs = _arcs(example.reference)
            attached += len(arcs & _arcs(example.predicted))
            parsed += len(arcs)
    scores: dict[str, Any] = {
        "srl_sense_acc": senses / max(predicates.tp, 1),
        "srl_sense_number_acc": sense_numbers / max(predicates.tp, 1),
        "srl_macro_f": _macro_f(conll09, attached / parsed) if parsed else None,
        "srl_per_role": {role: roles[role].to_dict() for role in sorted(roles)},
    }
    counts = {
        "predicate": predicates,
        "span": spans,
        "conll05": conll05,
        "head": heads,
        "conll09": conll09,
    }
    for name, count in counts.items():
        scores.update({f"srl_{name}_{key}": value for key, value in count.to_dict().items()})
    return scores


def propositions(doc: Doc) -> dict[Range, Proposition]:
    """The Doc's frames in the form that is compared, by the position of their predicate."""
    frames = read_frames(doc)
    edges = _edges(doc) if frames else []
    return {
        (edges[frame.predicate], edges[frame.predicate + 1]): _proposition(frame, edges)
        for frame in frames
    }


def _proposition(frame: FrameData, edges: list[int]) -> Proposition:
    joined: list[tuple[str, list[Range]]] = []
    latest: dict[str, list[Range]] = {}
    heads = set()
    for role, start, end, head, _ in frame.arguments:
        if role in VERB_ROLES:
            continue
        heads.add((role, (edges[head], edges[head + 1])))
        base = role.removeprefix("C-")
        if base == role or base not in latest:
            latest[base] = []
            joined.append((base, latest[base]))
        latest[base].append((edges[start], edges[end]))
    return Proposition(frame.sense, {(role, tuple(pieces)) for role, pieces in joined}, heads)


def _edges(doc: Doc) -> list[int]:
    return [0, *accumulate(len("".join(token.text.split())) for token in doc)]


def _sense_number(proposition: Proposition) -> set[Any]:
    if proposition.sense is None:
        return set()
    number = proposition.sense.rpartition(".")[2]
    return {int(number) if number.isdecimal() else number}


def _arcs(doc: Doc) -> set[tuple[int, int, str]]:
    edges = _edges(doc)
    return {(edges[t.i], edges[t.head.i], t.dep_.lower()) for t in doc if not t.is_space}


def _macro_f(semantic: PRFScore, las: float) -> float:
    precision, recall = (semantic.precision + las) / 2, (semantic.recall + las) / 2
    return 2 * precision * recall / (precision + recall) if precision + recall else 0.0
