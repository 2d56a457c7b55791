"""Markdown's links."""

import re
from collections.abc import Iterator

from .edits import Edit

_TARGET = r"""\((?=[^()]{3}|[/#])[\w/.#<](?:[^\s()]|\([^\s()]*\))*+(?:\s+"[^"\n]*")?\)"""
_LINK = re.compile(
    rf"\[((?:[^\[\]]|\[[^\[\]]*\]){{0,300}}+)\](?:{_TARGET}|(?<=[a-z]{{2}}\])(?<!needed\])\[\w*\])"
)

# CommonMark's inline, full, collapsed and shortcut links.
_TITLE = r"""(?:"[^"]{0,500}+"|'[^']{0,500}+'|\([^()]{0,500}+\))"""
_DESTINATION = r"(?:<[^<>\n]{0,2000}+>|(?:[^\s()]|\((?:[^\s()]|\([^\s()]*+\))*+\)){0,2000}+)"
_ANY_LINK = re.compile(
    r"\[(?P<text>(?:[^\[\]]|\[[^\[\]]*+\]){0,300}+)\]"
    rf"(?:\(\s*+(?P<target>{_DESTINATION})(?:\s++{_TITLE})?\s*+\)|\[(?P<label>[^\[\]\n]{{0,100}}+)\])?"
)
_DEFINITION = re.compile(
    rf"^ {{0,3}}\[(?!\^)([^\[\]\n]+)\]:[ \t]*\S+(?:[ \t]+{_TITLE})?[ \t\r]*$", re.M
)
_WIKI_LINK = re.compile(r"\[\[(?:[^\[\]|\n]{1,200}+\|)?([^\W\d_][^\[\]|\n]{1,200}+)\]\]")
_AUTOLINK = re.compile(r"<([A-Za-z][\w+.-]{1,31}://[^\s<>]++|[\w.+-]++@[\w.-]++)>")
_ADDRESS = re.compile(r"[/#]|[\w.<][^()]{2}|\?\w")
_WORDS = re.compile(r"[^\W\d_]{3}[.!?*_`\"'”’]*\Z")
_LAST_WORD = re.compile(r"[a-z]{2}[*_`]*\Z")
_LABEL = re.compile(r"\d*|[a-z][\w-]+")


def link_edits(text: str) -> Iterator[Edit]:
    for link in _LINK.finditer(text):
        yield from _keep_text(link)


def any_link_edits(text: str) -> Iterator[Edit]:
    for pattern in (_WIKI_LINK, _AUTOLINK):
        for link in pattern.finditer(text):
            yield from _keep_text(link)
    labels = set()
    for found in _DEFINITION.finditer(text) if "]:" in text else ():
        if "/" in found[0] or "#" in found[0] or "." in found[0][:-1]:
            labels.add(found[1].lower())
            yield *found.span(), ""
    start = 0
    while bracket := _ANY_LINK.search(text, start):
        start = bracket.start() + 1  # plain brackets may hold a link
        if _is_link(bracket, labels):
            yield from _keep_text(bracket)
            start = bracket.end()


def _is_link(link: re.Match[str], labels: set[str]) -> bool:
    """Chemists write "[Ca2+](i)" and "[3H](+)-pentazocine", and "[3][4]" are two citations."""
    text, target, label = link["text"], link["target"], link["label"]
    if target is not None:
        is_word = _WORDS.search(text) and target not in ("+", "-", "±", "+/-")
        return bool(_ADDRESS.match(target) or is_word or link.string.endswith("!", 0, link.start()))
    if text.isdigit() or text.endswith(" needed"):
        return False
    if (label or text).lower() in labels:
        return True
    return label is not None and bool(
        _LAST_WORD.search(text) or (_WORDS.search(text) and _LABEL.fullmatch(label))
    )


def _keep_text(link: re.Match[str]) -> Iterator[Edit]:
    """A link leaves its text, and an image nothing."""
    is_image = link.string.endswith("!", 0, link.start())
    if is_image or link[1].startswith("!["):
        yield link.start() - is_image, link.end(), ""
    else:
        yield link.start(), link.start(1), ""
        yield link.end(1), link.end(), ""
