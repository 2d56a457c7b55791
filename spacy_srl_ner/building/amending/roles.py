"""The weights of `srl`, amended."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ...annotations.reviews import is_edited_output, shown_in
from ...annotations.storage import (
    EXTENSION,
    FrameData,
    extension_keys,
    is_partial,
    marks_only_heads,
    read_frames,
    was_searched,
    write_frames,
)
from ...formats.corpora.roles import known_sense
from ...ready.bundle import Bundle
from ...ready.syntax import SyntaxChain
from ...ready.tasks import ROLE_PARTS
from ...srl.amending import ROUNDS, Wanted, amend_roles
from ...srl.gold import locate_frames
from ...syntax.words import Sentences
from .cases import Case, batches_of

_BATCH = 1000  # tokens


def amend(bundle: Bundle, cases: Sequence[Case], folder: Path, epochs: int | None) -> list[str]:
    """Write the parts that change to the folder. Returns the labels."""
    if not bundle.has_syntax:
        raise ValueError("These weights read a host's parse, and --start-from needs their own.")
    chain, parsed = SyntaxChain(bundle), []
    for some in batches_of(cases, _BATCH):
        if len(tokens := chain.split([case.plain() for case in some])):
            chain.analyse(tokens)
            parsed.append((some, tokens))
    marked = _marked_kinds(parsed)
    has_edges = not marks_only_heads([case.gold for case in cases if case.gold is not None])
    batches = []
    for some, tokens in parsed:
        for number, (case, doc) in enumerate(zip(some, tokens.docs, strict=True)):
            write_frames(doc, _wanted_frames(case, _kinds(tokens, number, case), marked))
        (predicates, _), frames = locate_frames(tokens, tokens.docs)
        batches.append(Wanted.of(tokens, predicates, frames, has_edges))
    identifier, roles = map(bundle.part, ROLE_PARTS)
    amend_roles(identifier, roles, batches, epochs or ROUNDS)
    for part in ROLE_PARTS:
        bundle.part(part).to_disk(folder / part)
    return bundle.manifest.labels


def _gold_frames(case: Case) -> list[FrameData] | None:
    """On the tokens that the models read. Frames are stored by character, so they carry over."""
    if case.gold is None or not was_searched(case.gold):
        return None
    doc = case.plain()
    doc.user_data.update((k, case.gold.user_data[k]) for k in extension_keys(case.gold, EXTENSION))
    return read_frames(doc)


def _kinds(tokens: Sentences, number: int, case: Case) -> dict[int, int]:
    """The part of speech of each predicate that was found. In our own output, all are alike."""
    predicates = [frame.predicate for frame in read_frames(case.found)]
    if case.gold is None or is_edited_output(case.gold):
        return dict.fromkeys(predicates, 0)
    words = tokens.locate(number, predicates).clip(max=len(tokens) - 1)  # type: ignore[arg-type]
    return dict(zip(predicates, tokens.columns["pos"][words].tolist(), strict=True))


def _marked_kinds(parsed: Sequence[tuple[Sequence[Case], Sentences]]) -> set[int]:
    """Many corpora mark only verbs, or one predicate a sentence. A kind of predicate counts as
    marked if the corpus has most of those that we find."""
    balance: Counter[int] = Counter()
    for some, tokens in parsed:
        for number, case in enumerate(some):
            if (frames := _gold_frames(case)) is not None:
                gold = {frame.predicate for frame in frames}
                for predicate, kind in _kinds(tokens, number, case).items():
                    balance[kind] += 1 if predicate in gold else -2
    return {kind for kind, lead in balance.items() if lead >= 0}


def _wanted_frames(case: Case, kinds: dict[int, int], marked: set[int]) -> list[FrameData]:
    """The user's frames, and the model's own for the predicates of which the user says nothing."""
    own, gold = read_frames(case.found), _gold_frames(case)
    if gold is None or case.gold is None:
        return own
    is_whole, is_silent = shown_in(case.gold) is not None, is_partial(case.gold)
    frames = {
        frame.predicate: frame
        for frame in own
        if is_silent or not (is_whole or kinds[frame.predicate] in marked)
    }
    for frame in gold:
        frames[frame.predicate] = frame._replace(sense=known_sense(frame.sense))
    return list(frames.values())
