"""Phrase trees as Penn Treebank bracket strings."""

import re
from collections.abc import Sequence

Phrase = tuple[str, int, int]  # label, start, end

ROOT_LABELS = ("TOP", "ROOT", "S1")
_PIECE = re.compile(r"\(\s*([^\s()]+)\s+([^\s()]+)\s*\)|\(\s*([^\s()]*)|\)|[^\s()]+")
_ESCAPES = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPE = re.compile("|".join(_ESCAPES))
_QUOTE = re.compile("``|''|[`'\"‘’“”]")


def parse_tree(text: str) -> tuple[list[Phrase], list[str], list[str]]:
    """The phrases, outer ones first, the tags and the leaves. Empty elements are left out."""
    phrases: list[Phrase] = []
    tags: list[str] = []
    leaves: list[str] = []
    unclosed: list[int] = []
    for piece in _PIECE.finditer(text):
        tag, leaf, label = piece.groups()
        if piece[0] == ")":
            if not unclosed:
                raise ValueError(f"the bracket at character {piece.start()} closes nothing")
            index = unclosed.pop()
            phrases[index] = (*phrases[index][:2], len(leaves))
        elif tag is None and label is None:
            raise ValueError(f"{piece[0]!r} is not in a pair of the form (TAG word)")
        elif (phrases or leaves) and not unclosed:
            raise ValueError(f"a second tree begins at character {piece.start()}")
        elif label is not None:
            unclosed.append(len(phrases))
            phrases.append((label or ROOT_LABELS[0], len(leaves), len(leaves)))
        elif tag != "-NONE-":
            tags.append(tag)
            leaves.append(leaf)
    if unclosed:
        raise ValueError(f"the bracket of {phrases[unclosed[-1]][0]} is never closed")
    if not leaves:
        raise ValueError("it has no words")
    return [phrase for phrase in phrases if phrase[1] < phrase[2]], tags, leaves


def format_tree(phrases: Sequence[Phrase], tags: Sequence[str], words: Sequence[str]) -> str:
    """The reverse of `parse_tree`."""
    pieces = [f"({tag or 'XX'} {_escaped(word)})" for tag, word in zip(tags, words, strict=True)]
    for label, start, end in reversed(phrases):
        pieces[start] = f"({label} {pieces[start]}"
        pieces[end - 1] += ")"
    text = " ".join(pieces)
    has_root = phrases[0][1:] == (0, len(words)) if phrases else len(words) == 1
    return text if has_root else f"({ROOT_LABELS[0]} {text})"


def is_leaf_of(leaf: str, word: str) -> bool:
    """Whether a leaf is this word, in any of the treebank's spellings of brackets and quotes."""
    return leaf == word or _unescaped(leaf) == _unescaped(_escaped(word))


def category(label: str) -> str:
    """NP for NP-SBJ-1 and NP=2."""
    return re.split("[-=]", label)[0] or label


def _escaped(word: str) -> str:
    return "_".join(word.replace("(", "-LRB-").replace(")", "-RRB-").split())


def _unescaped(leaf: str) -> str:
    return _QUOTE.sub("'", _ESCAPE.sub(lambda match: _ESCAPES[match[0]], leaf)).replace("\\", "")
