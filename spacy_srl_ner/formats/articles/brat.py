"""brat's stand-off files: NAME.txt beside NAME.ann, or beside BioNLP's NAME.a1 and NAME.a2."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count, pairwise
from pathlib import Path
from typing import NamedTuple

from ...annotations.entities import ID_SEPARATOR
from ..text import STDIN, FormatError, check_decoded, numbered_lines, unchecked_chunks, whole_text
from .article import (
    LONGEST,
    Article,
    Link,
    Mention,
    Passage,
    Source,
    from_fragments,
    in_characters,
    on_one_line,
)

SUFFIXES = (".ann", ".a1", ".a2")

_PLACE = r"[0-9]{1,15} +[0-9]{1,15}"
_TEXT_BOUND = re.compile(rf"(T\S*)\s+(\S+) +({_PLACE}(?: *; *{_PLACE})*)(?:\s(.*))?", re.DOTALL)
_EVENT = re.compile(r"(E\S*)\s+(\S+):(\S+)((?:\s+\S+:\S+)*)\s*")
_CONCEPT = re.compile(r"N\S*\s+\S+ +(\S+) +(\S+)(?:\s.*)?")
_RELATION = re.compile(r"(R\S*)\s+(\S+)\s+(\S+):(\S+)\s+(\S+):(\S+)")
_NOTE = re.compile(r"#\S*\s+AnnotatorNotes +(\S+)\s+(.*)")
_OTHER = re.compile(r"([RAM]\S*|\*)\s+\S+\s+\S.*|#.*")  # equivalences, attributes and notes
# brat's relations are directed and join mentions. A note of ours says where one is otherwise.
_UNDIRECTED, _OF_CONCEPTS = "undirected", "between the concepts {} and {}"
_CONCEPTS_NOTE = re.compile(_OF_CONCEPTS.format("(.+?)", "(.+)"))
_NO_DATABASE = "ID:"  # brat wants one before each identifier
_LINE = re.compile(r"\S(?:[^\r\n]*\S)?")


class Event(NamedTuple):
    trigger: Mention  # its label is the type of the event
    arguments: list[tuple[str, str]]  # a role, and the id of an entity or of another event


class Standoff(NamedTuple):
    article: Article
    entities: dict[str, Mention]  # by id, without the triggers of events
    events: dict[str, Event]


def annotation_files(path: str | Path) -> list[Path]:
    """Those of a text, or of the text that this annotation file belongs to."""
    path = Path(path)
    if path.suffix.lower() not in (".txt", *SUFFIXES):
        return []
    found = [file for suffix in SUFFIXES if (file := _beside(path, suffix)).is_file()]
    is_named = path.suffix.lower() in SUFFIXES[1:]
    bionlp = [file for file in found if file.suffix.lower() != ".ann"]
    return bionlp if is_named or len(bionlp) == len(found) else found[:1]


def text_file(path: str | Path) -> Path:
    path = Path(path)
    return _beside(path, ".txt") if path.suffix.lower() in SUFFIXES else path


def _beside(path: Path, suffix: str) -> Path:
    """The file of the same stem that has this suffix, in whichever case."""
    if path.suffix.lower() == suffix:
        return path
    files = [path.with_suffix(each) for each in (suffix, suffix.upper(), suffix.title())]
    return next(filter(Path.is_file, files), files[0])


def read_text(path: str | Path, encoding: str | None = None, longest: int = LONGEST) -> Article:
    """A document without its annotations, named by any of its files. It keeps its line ends.

    Where the lines are paragraphs or sentences, and not wrapped, each is a passage.
    """
    if str(path) == STDIN:
        raise FormatError(path, None, "a brat document is several files, so it cannot be piped")
    file = text_file(path)
    if file != Path(path) and not file.is_file():
        raise FormatError(path, None, f"its text, {file.name}, is not beside it")
    source = Source(str(file), unchecked_chunks(file, encoding, keep_line_ends=True), longest)
    text = whole_text(source.chunks, longest)
    if text is None:
        raise source.too_long(None)
    check_decoded(file, None, text)
    lines = [line.span() for line in _LINE.finditer(text)]
    is_wrapped = any(
        text[start].islower() and text[end - 1].isalnum()
        for (_, end), (start, _) in pairwise(lines)
    )
    places = [(0, len(text))] if is_wrapped else lines
    passages = [Passage(start, end, start, {"type": "paragraph"}) for start, end in places]
    return Article(text, passages, {"id": file.stem.encode(errors="replace").decode()})


def read_standoff(path: str | Path, encoding: str | None = None) -> Standoff:
    """One document with its entities and events."""
    article = read_text(path, encoding)
    spans: dict[str, Mention] = {}
    concepts: dict[str, list[str]] = defaultdict(list)
    events, relations, remarks = [], [], {}
    for notes in annotation_files(path):
        for number, line in numbered_lines(notes, encoding):
            if found := _TEXT_BOUND.fullmatch(line := line.strip()):
                if found[1] in spans:
                    raise FormatError(notes, number, f"the id {found[1]} is used twice")
                places = [piece.split() for piece in found[3].split(";")]
                fragments = [(int(start), int(end)) for start, end in places]
                spans[found[1]] = from_fragments(fragments, found[2], found[4])
            elif found := _EVENT.fullmatch(line):
                events.append((notes, number, found))
            elif found := _CONCEPT.fullmatch(line):
                concepts[found[1]].append(found[2].removeprefix(_NO_DATABASE))
            elif found := _RELATION.fullmatch(line):
                relations.append((notes, number, found))
            elif found := _NOTE.fullmatch(line):
                remarks[found[1]] = found[2].split("; ")
            elif line and not _OTHER.fullmatch(line):
                cause = f"'{line[:40]}' is not an annotation such as 'T1<tab>Gene 0 4<tab>TP53'"
                raise FormatError(notes, number, cause)
    placed = zip(spans, in_characters(article.text, list(spans.values())), strict=True)
    spans = {
        name: span._replace(concept=ID_SEPARATOR.join(concepts[name])) for name, span in placed
    }
    links = []
    for notes, number, found in relations:
        ends = (
            (found[6], found[4]) if (found[3], found[5]) == ("Arg2", "Arg1") else found.group(4, 6)
        )
        if unknown := [name for name in ends if name not in spans and name.startswith("T")]:
            raise FormatError(notes, number, f"the entity {unknown[0]} is not defined")
        if all(name in spans for name in ends):  # or else it is about an event
            own = remarks.get(found[1], ())
            ids = next((m.groups() for m in map(_CONCEPTS_NOTE.fullmatch, own) if m), ())
            mentions = spans[ends[0]], spans[ends[1]]
            links.append(Link(found[2], ids, mentions, _UNDIRECTED not in own, not ids))
    standoff = Standoff(article._replace(links=links), dict(spans), {})
    for notes, number, found in events:
        if found[3] not in spans:
            raise FormatError(notes, number, f"the trigger {found[3]} is not defined")
        arguments = [pair.rpartition(":")[::2] for pair in found[4].split()]
        standoff.events[found[1]] = Event(spans[found[3]], arguments)
        standoff.entities.pop(found[3], None)
    return standoff


def read_brat(path: str | Path, encoding: str | None = None) -> Article:
    article, entities, _ = read_standoff(path, encoding)
    return article._replace(mentions=list(entities.values()))


def format_brat(article: Article) -> str:
    """The .ann file. A mention that runs over a line end is in fragments, as brat demands."""
    lines, references = [], count(1)
    for i, mention in enumerate(article.mentions, 1):
        pieces = list(_LINE.finditer(article.text, mention.start, mention.end))
        places = ";".join(f"{piece.start()} {piece.end()}" for piece in pieces)
        text = on_one_line(" ".join(piece[0] for piece in pieces))
        lines.append(f"T{i}\t{'_'.join(mention.label.split())} {places}\t{text}\n")
        ids = [
            own for part in mention.concept.split(ID_SEPARATOR) if (own := "_".join(part.split()))
        ]
        for own, name in zip(ids, mention.names or [text] * len(ids), strict=True):
            reference = (
                f"N{next(references)}\tReference T{i} {_NO_DATABASE * (':' not in own)}{own}"
            )
            lines.append(f"{reference}\t{on_one_line(name)}\n")
    return "".join([*lines, *_relation_lines(article)])


def _relation_lines(article: Article) -> Iterator[str]:
    numbers = {mention: i for i, mention in enumerate(article.mentions, 1)}
    # A relation of two mentions holds of all their concepts, and is written once.
    links = (k._replace(ids=()) if k.is_of_mentions else k for k in article.links if k.mentions)
    for i, link in enumerate(dict.fromkeys(links), 1):
        first, second = map(numbers.get, link.mentions)
        yield f"R{i}\t{'_'.join(link.label.split())} Arg1:T{first} Arg2:T{second}\n"
        remarks = [on_one_line(_OF_CONCEPTS.format(*link.ids))] if link.ids else []
        remarks += [_UNDIRECTED] * (not link.is_directed)
        remarks += [f"score {link.score}"] * (link.score is not None)
        if remarks:
            yield f"#{i}\tAnnotatorNotes R{i}\t{'; '.join(remarks)}\n"
