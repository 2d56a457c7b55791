"""PropBank frame files: rolesets, their aliases and roles, and their example sentences."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from ...annotations.storage import ArgumentData, FrameData
from ..text import FormatError
from .sentence import Sentence

# Recovery would pass these over and change the text.
_GARBLED = ("ERR_INVALID_ENCODING", "ERR_INVALID_CHAR")


@dataclass(frozen=True)
class Role:
    number: str  # "0" to "6", or "M"
    description: str
    function: str  # PropBank's function tag, such as PAG or GOL
    verbnet: tuple[str, ...]


@dataclass(frozen=True)
class Roleset:
    id: str
    name: str
    aliases: tuple[tuple[str, str], ...]  # text, with _ between words; part of speech, as v, n, j
    roles: tuple[Role, ...]
    verbnet_classes: tuple[str, ...]
    examples: tuple[Sentence, ...]  # each marks one predicate only


def read_rolesets(folder: str | Path, left_out: Counter[str] | None = None) -> Iterator[Roleset]:
    """The rolesets of a propbank-frames checkout, or of its `frames` folder.

    Examples that cannot be used are counted in `left_out`, by reason.
    """
    folder = Path(folder)
    files = sorted((folder / "frames" if (folder / "frames").is_dir() else folder).glob("*.xml"))
    if not files:
        raise FormatError(folder, None, "found no PropBank frame files (*.xml)")
    left_out = Counter() if left_out is None else left_out
    # Two of the published files are not well-formed, and recovery reads them.
    parser = etree.XMLParser(recover=True, resolve_entities=False, no_network=True)
    for file in files:
        try:
            root = etree.fromstring(file.read_bytes(), parser)
        except etree.XMLSyntaxError as error:
            raise FormatError(file, error.lineno, error.msg) from error
        for problem in parser.error_log:
            if problem.type_name in _GARBLED:
                raise FormatError(file, problem.line, problem.message)
        if root is None:
            raise FormatError(file, None, "is not XML")
        for element in root.iter("roleset"):
            yield _roleset(element, left_out)


def _roleset(element: Any, left_out: Counter[str]) -> Roleset:
    sense = element.get("id", "")
    examples = []
    for example in element.iterfind("example"):
        try:
            examples.append(_example(example, sense))
        except _UnusableExample as reason:
            left_out[f"examples {reason}"] += 1
    return Roleset(
        id=sense,
        name=element.get("name", ""),
        aliases=tuple(
            (alias.text.strip(), alias.get("pos", ""))
            for alias in element.iterfind("aliases/alias")
            if alias.text and alias.text.strip()
        ),
        roles=tuple(
            Role(
                role.get("n", "").upper(),
                role.get("descr", ""),
                role.get("f", "").upper(),
                _distinct(link.get("vntheta", "").lower() or link.text for link in _verbnet(role)),
            )
            for role in element.iterfind("roles/role")
        ),
        verbnet_classes=_distinct(
            link.get("vncls") or link.get("class") for link in _verbnet(element)
        ),
        examples=tuple(examples),
    )


def _verbnet(element: Any) -> list[Any]:
    """Frames 3.1 and earlier have <vnrole>."""
    return element.xpath(".//vnrole | .//*[self::rolelink or self::lexlink][@resource='VerbNet']")


def _distinct(names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name.strip() for name in names if name and name.strip()))


class _UnusableExample(Exception):
    pass


def _example(element: Any, sense: str) -> Sentence:
    words = (element.findtext("text") or "").split()
    relation = element.find("propbank/rel")
    if relation is None:
        raise _UnusableExample("without a predicate")
    try:
        verb = sorted(int(place) for place in relation.get("relloc", "").split())
        marked = [
            (arg.get("type", ""), int(arg.get("start", "")), int(arg.get("end", "")) + 1, arg.text)
            for arg in element.iterfind("propbank/arg")
        ]
    except ValueError:
        raise _UnusableExample("without positions") from None
    if not verb or not all(0 <= place < len(words) for place in verb):
        raise _UnusableExample("without positions")
    if _letters(words[place] for place in verb) != _letters([relation.text]) or any(
        not 0 <= start < end <= len(words) or _letters(words[start:end]) != _letters([text])
        for _, start, end, text in marked
    ):
        raise _UnusableExample("that disagree with their text")
    arguments = [ArgumentData(role, start, end, end - 1) for role, start, end, _ in marked]
    arguments += [ArgumentData("C-V", place, place + 1, place) for place in verb[1:]]
    covered = [verb[0], *(i for a in arguments for i in range(a.start, a.end))]
    if len(covered) != len(set(covered)):
        raise _UnusableExample("whose arguments overlap")
    arguments.sort(key=lambda argument: argument.start)
    return Sentence(words, frames=[FrameData(verb[0], sense, arguments)])


def _letters(texts: Any) -> str:
    return "".join(c for text in texts for c in (text or "").lower() if c.isalnum())
