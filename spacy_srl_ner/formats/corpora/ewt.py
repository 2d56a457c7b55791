"""PropBank's English Web Treebank skeletons, joined to the words and trees of UD English EWT."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ...annotations.heads import span_head
from ...annotations.storage import ArgumentData, FrameData
from ..text import FormatError, blocks, numbered_lines
from .brackets import read_spans
from .conllu import read_conllu
from .sentence import Sentence

_TAG, _TREE, _SENSE, _FIRST_ROLE = 4, 5, 7, 8


def read_ewt(
    propbank: Path, treebank: Path, split: str, left_out: Counter[str]
) -> Iterator[list[Sentence]]:
    """The documents of a split. What cannot be joined is counted in `left_out`, by reason."""
    sources = treebank / "not-to-release"
    for _, name in numbered_lines(sources / "file-lists" / f"files.{split}"):
        genre, _, file = name.strip().partition("/")
        skeleton = propbank / "data/google/ewt" / genre / "00" / file
        skeleton = skeleton.with_suffix(".gold_skel")
        if not skeleton.exists():
            left_out["documents without a skeleton"] += 1
            continue
        sentences = list(read_conllu(sources / "sources" / genre / file))
        skeletons = list(blocks(skeleton))
        if len(skeletons) != len(sentences):
            left_out["documents that differ in sentence count"] += 1
            continue
        joined = []
        for sentence, block in zip(sentences, skeletons, strict=True):
            if len(block) == len(sentence.words):
                joined.append(_join(sentence, skeleton, block))
            else:
                left_out["sentences that differ in token count"] += 1
        yield joined


def _join(sentence: Sentence, path: Path, block: list[tuple[int, str]]) -> Sentence:
    lines = [number for number, _ in block]
    rows = [line.split() for _, line in block]
    predicates = [i for i, row in enumerate(rows) if len(row) > _SENSE and row[_SENSE] != "-"]
    for number, row in zip(lines, rows, strict=True):
        expected = _FIRST_ROLE + len(predicates)
        if len(row) < expected:
            raise FormatError(path, number, f"expected {expected} columns, found {len(row)}")
    for column, predicate in enumerate(predicates, _FIRST_ROLE):
        arguments = [
            ArgumentData(role, start, end, span_head(sentence.heads or [], start, end))
            for role, start, end in read_spans(path, lines, [row[column] for row in rows])
            if (role, start, end) != ("V", predicate, predicate + 1)
        ]
        sentence.frames.append(FrameData(predicate, rows[predicate][_SENSE], arguments))
    leaves = (word.replace("(", "-LRB-").replace(")", "-RRB-") for word in sentence.words)
    sentence.tree = "".join(
        row[_TREE].replace("*", f"({row[_TAG]} {leaf})")
        for row, leaf in zip(rows, leaves, strict=True)
    )
    return sentence
