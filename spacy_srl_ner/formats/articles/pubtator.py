"""PubTator: a title line, an abstract line, then a line for each mention and relation.

Offsets count the title, one blank, and the abstract. As in BioREDirect, a further line may name a
relation's subject.
"""

import re

from ...annotations.identifiers import as_in_pubtator
from ...annotations.relations import CID
from ..text import Block, FormatError, split_lines
from .article import (
    NO_CONCEPT,
    Article,
    Articles,
    Link,
    Mention,
    Passage,
    Source,
    in_characters,
    on_one_line,
)

_PASSAGE = re.compile(r"([^|\t]+)\|([a-z]+)\|(.*)", re.DOTALL)
_KINDS = {"t": "title", "a": "abstract"}
_SUBJECT = "Subject:"
_OFFSET = re.compile(r"-?[0-9]{1,15}")


def read_pubtator(source: Source, _: str) -> Articles:
    block: Block = []
    size, name = 0, None
    for number, line in split_lines(source.chunks, source.longest):
        if not line.strip():
            continue
        passage = _PASSAGE.match(line)
        if block and passage and (passage[2] == "t" or passage[1] != name):
            yield _article(source, block, size)
            block, size = [], 0
        name = passage[1] if passage else name
        if (size := size + len(line)) <= source.longest or not block:
            block.append((number, line))
    if block:
        yield _article(source, block, size)


def format_pubtator(article: Article) -> str:
    """The first passage is the title, and all the others are the abstract."""
    name = "_".join(str(article.fields["id"]).replace("|", " ").split()) or "_"
    text = on_one_line(article.text)
    end = article.passages[0].end
    lines = [f"{name}|t|{text[:end]}", f"{name}|a|{text[end + 1 :]}"]
    for start, end, label, _, concept, *_ in article.mentions:
        identifier = as_in_pubtator(concept) or NO_CONCEPT
        cells = [name, str(start), str(end), text[start:end], label, identifier]
        lines.append("\t".join(map(on_one_line, cells)))
    for label, ids, is_directed in dict.fromkeys(
        (k.label, k.ids, k.is_directed) for k in article.links
    ):
        ends = [as_in_pubtator(own) for own in ids]
        rows = [[name, label, *ends], [name, *ends, _SUBJECT + ends[0]]]
        lines += (
            "\t".join(map(on_one_line, row)) for row in rows[: 1 + (is_directed and label != CID)]
        )
    return "\n".join(lines) + "\n\n"


def _article(source: Source, block: Block, size: int) -> Article | FormatError:
    if size > source.longest:
        return source.too_long(block[0][0])
    name, start = None, 0
    texts, passages, mentions, links, subjects = [], [], [], [], set()
    for number, line in block:
        cells = [cell.strip() for cell in line.split("\t")]
        n_offsets = sum(bool(_OFFSET.fullmatch(cell)) for cell in cells[1:3])
        cause = None
        if passage := _PASSAGE.match(line):
            name, kind, text = passage[1].strip(), passage[2], passage[3]
            texts.append(text)
            infons = {"type": _KINDS.get(kind, kind)}
            passages.append(Passage(start, start + len(text), start, infons))
            start += len(text) + 1
        elif name is None or len(cells) < 4:
            cause = f"expected 'ID|t|title', 'ID|a|abstract' or tabbed cells, not '{line[:40]}'"
        elif cells[0] != name:
            cause = f"this line is about {cells[0][:40]}, but stands under {name[:40]}"
        elif n_offsets == 2 and len(cells) > 4 and cells[4]:
            concept = cells[5] if len(cells) > 5 else ""
            mentions.append(Mention(int(cells[1]), int(cells[2]), cells[4], cells[3], concept))
        elif cells[3].startswith(_SUBJECT) and not any(cells[4:]):
            subject = cells[3].removeprefix(_SUBJECT).strip()
            subjects.add((subject, cells[2] if subject == cells[1] else cells[1]))
        elif cells[1][:1].isalpha():  # a relation has its type here
            links.append(Link(cells[1], (cells[2], cells[3])))
        else:
            cause = "a mention has an id, a start, an end, a text and a type, between tabs"
        if cause:
            return FormatError(source.path, number, cause)
    text = " ".join(texts)
    placed, links = in_characters(text, mentions), [_directed(link, subjects) for link in links]
    return Article(text, passages, {"id": name}, block[0][0], placed, links=links)


def _directed(link: Link, subjects: set[tuple[str, str]]) -> Link:
    """`subjects` has each subject before its object."""
    if link.ids in subjects or link.label == CID:
        return link._replace(is_directed=True)
    backward = link.ids[::-1]
    return link._replace(ids=backward, is_directed=True) if backward in subjects else link
