"""Cell lines, species, variants and mutants by rule, since the corpora mark few of them."""

import re
from collections.abc import Iterable
from pathlib import Path

from spacy.tokens import Doc, Span

from .names import read_list

_NAME = r"[A-Za-z0-9]+(?:[-/.][A-Z0-9][A-Za-z0-9]*){0,3}"
_CALLED_CELLS = re.compile(
    rf"(?<![\w/-])({_NAME}) (?:[a-z]+ ){{0,3}}?cell(?:s| lines?)\b|cell line,? \(?({_NAME})"
)
_BINOMIAL = re.compile(r"\b(?:([A-Z][a-z]{3,}) |[A-Z]\. ?)([a-z]{4,})\b")
_AMINO = "[ACDEFGHIKLMNPQRSTVWY]"
_SUBSTITUTION = rf"{_AMINO}[1-9]\d{{1,3}}{_AMINO}"
_VARIANT = re.compile(rf"\b(?:rs\d{{3,}}|(?:p\.)?{_SUBSTITUTION})\b")
_MUTANT = re.compile(rf"\b([A-Z][A-Za-z0-9]{{2,}}){_SUBSTITUTION}\b")
_MARKERS = re.compile(r"CD\d+|T[Hh]\d+|[A-Za-z]{1,3}|\d+")


class CellLines:
    """A name is one if Cellosaurus lists it, no gene has it, and its Doc calls it cells."""

    def __init__(self, names: Path):
        genes = {
            _key(name) for kind in ("gene_symbol", "gene_name") for name in read_list(names, kind)
        }
        self._known = set(map(_key, read_list(names, "cell_line")))
        self._known -= set(map(_key, read_list(names, "english")))
        self._genes = genes

    def find(self, doc: Doc) -> list[Span]:
        return self.spans_of(doc, self.names_in(doc.text))

    def names_in(self, text: str) -> set[str]:
        found = set()
        for match in _CALLED_CELLS.finditer(text):
            name = match[1] or match[2]
            is_adjacent = not match[1] or text.startswith(" cell", match.end(1))
            is_free = _key(name) not in self._genes or (is_adjacent and "cell line" in match[0])
            is_word = name.islower() or (name.isalpha() and name.istitle() and not is_adjacent)
            if _key(name) in self._known and is_free and not (is_word or _MARKERS.fullmatch(name)):
                found.add(name)
        return found

    @staticmethod
    def spans_of(doc: Doc, names: set[str]) -> list[Span]:
        text = doc.text
        matches = (
            m for n in sorted(names) for m in re.finditer(rf"(?<!\w){re.escape(n)}(?!\w)", text)
        )
        return _spans(doc, matches, "cell_line")


class Species:
    """A listed genus or its initial, and a listed epithet that is no English word."""

    def __init__(self, names: Path):
        self._genera = set(read_list(names, "genus"))
        self._epithets = set(read_list(names, "epithet")) - set(read_list(names, "english"))

    def find(self, doc: Doc) -> list[Span]:
        matches = (
            match
            for match in _BINOMIAL.finditer(doc.text)
            if match[2] in self._epithets and (not match[1] or match[1] in self._genera)
        )
        return _spans(doc, matches, "species")


class Variants:
    """An rs number, or a substitution such as "V600E" that is no cell line's or gene's name."""

    def __init__(self, names: Path):
        kinds = ("cell_line", "gene_symbol", "gene_name")
        self._others = {_key(name) for kind in kinds for name in read_list(names, kind)}

    def find(self, doc: Doc) -> list[Span]:
        matches = (m for m in _VARIANT.finditer(doc.text) if _key(m[0]) not in self._others)
        return _spans(doc, matches, "variant")


class Mutants:
    """A gene's symbol and a substitution as one word. Some corpora of genes leave those out."""

    def __init__(self, names: Path):
        self._genes = set(map(_key, read_list(names, "gene_symbol")))

    def find(self, doc: Doc) -> list[Span]:
        matches = (m for m in _MUTANT.finditer(doc.text) if _key(m[1]) in self._genes)
        return _spans(doc, matches, "gene")


def _spans(doc: Doc, matches: Iterable[re.Match[str]], label: str) -> list[Span]:
    return [span for match in matches if (span := doc.char_span(*match.span(), label))]


def _key(name: str) -> str:
    return re.sub(r"\W", "", name).upper()
