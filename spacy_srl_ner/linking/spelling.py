"""The spellings under which a mention is looked up."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from ..kernels.linking.words import Names, read_names
from .entries import CELL_LINE, CHEMICAL, GENE, SPECIES

LONGEST_NAME = 400  # characters. A longer mention is not looked up.

_GREEK = "alpha|beta|gamma|delta|epsilon|kappa"
_GREEK_LETTER = re.compile(_GREEK, re.I)
# Texts in ASCII have "a-tubulin" and "NF-kB".
_GREEK_OF = {"a": "alpha", "b": "beta", "g": "gamma", "k": "kappa"}
_LATIN_FOR_GREEK = re.compile(r"(?<![A-Za-z])[abg](?=-[a-z]{4})|(?<=[A-Za-z]-)[abgk](?![a-z])")
_GREEK_NAME = re.compile(r"GREEK (?:SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
_ROMAN = re.compile(r"(?<![A-Z])(?:VIII|VII|VI|IV|IX|III|II|I|V)\b")
_NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"]
_BRACKETS = re.compile(r" [(\[][^()\[\]]*[)\]](?= |$)")
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[-, ](?=\d)")
# What says how a gene or a cell line is meant, and not which.
_WRAPPING = {
    GENE: re.compile(
        r"^(?:(?:human|mouse|murine|rat|yeast|mutant|wild[- ]type|recombinant|endogenous|anti"
        r"|phospho(?:rylated)?|p(?=-[A-Z]))[- ]+)+"
        r"|(?:[- ]+(?:genes?|proteins?|m?RNAs?|cDNAs?|transcripts?|promoters?|locus|alleles?))+$",
        re.I,
    ),
    CELL_LINE: re.compile(
        r"^(?:human|mouse|murine|rat) +|[- ]+(?:cell[- ]+)?(?:cell|line)s?$", re.I
    ),
}
ORGANISM_PREFIX = re.compile(r"(?:rh|[hmr])(?=[A-Z][A-Za-z\d-])")


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        letters = unicodedata.normalize("NFKD", "β" if code == ord("ß") else chr(code))
        self[code] = folded = "".join(map(_fold_character, letters))
        return folded


def _fold_character(character: str) -> str:
    if greek := _GREEK_NAME.fullmatch(unicodedata.name(character, "")):
        return greek[1].lower().replace("lamda", "lambda")
    if character.isascii() and character.isprintable():
        return character
    category = unicodedata.category(character)
    if category in ("Mn", "Cf"):
        return ""
    if character.isalnum():
        return character.lower()
    return "'" if character in "’′" else "-" if category == "Pd" or character == "−" else " "


_FOLDING = _Folding()


def fold(text: str) -> str:
    """On one line and without accents, with Greek letters spelt out."""
    return text if text.isascii() and text.isprintable() else text.translate(_FOLDING)


def as_names(folded: Sequence[str]) -> Names:
    text = "\n".join([*folded, ""]).encode()
    return read_names(np.frombuffer(text, np.uint8), len(folded))


@lru_cache(maxsize=1 << 15)
def spellings(kind: str, text: str) -> tuple[str, ...]:
    """The mention as it stands, and then without its wrapping. Others may follow those two."""
    if len(text) > LONGEST_NAME:
        return ("",)
    written = fold(text)
    bare = _BRACKETS.sub("", written) if " " in written else written
    if kind in _WRAPPING:
        bare = _WRAPPING[kind].sub("", bare) or bare
    others = [*_OTHERS[kind](bare)] if kind in _OTHERS else []
    if len(bare) > 3 and bare[-1] == "s":
        others.append(bare[:-1])
    if kind == GENE:
        spelt = _LATIN_FOR_GREEK.sub(lambda letter: _GREEK_OF[letter[0]], bare)
        others += [bare] * (spelt != bare)
        bare = _GREEK_LETTER.sub(r" \g<0> ", spelt)  # which changes its words, and not its key
    if bare == written and not others:
        return (written,)
    return written, bare, *dict.fromkeys(others)


def _gene_spellings(name: str) -> Iterator[str]:
    """Symbols have "TGFB1" for "TGF-beta1", "IGF2" for "IGF-II", and no "h" for human."""
    if prefix := ORGANISM_PREFIX.match(name):
        yield (name := name[prefix.end() :])
    short = _GREEK_LETTER.sub(lambda letter: letter[0][0], name)
    arabic = _ROMAN.sub(lambda numeral: str(_NUMERALS.index(numeral[0]) + 1), short)
    yield from (other for other in (short, arabic) if other != name)
    if arm := re.fullmatch(r"(?:hsa-|mmu-)?((?:mi|let)\D*\d+[a-z]?)(?:-[35]p)?", name, re.I):
        yield arm[1]


def _code_spellings(name: str) -> Iterator[str]:
    """ "U 46,619" is "U46619"."""
    if (joined := _BETWEEN_DIGITS.sub("", name)) != name and name[0].isalpha():
        yield joined


def _chemical_spellings(name: str) -> Iterator[str]:
    yield from _code_spellings(name)
    if ion := re.fullmatch(r"([A-Z][a-z]?) ?\(?\d?[+-]+\)?", name):
        yield ion[1]


def _species_spellings(name: str) -> Iterator[str]:
    if genus := re.fullmatch(r"(.+) spp?\.?", name):
        yield genus[1]


_OTHERS: dict[str, Callable[[str], Iterator[str]]] = {
    GENE: _gene_spellings,
    CHEMICAL: _chemical_spellings,
    CELL_LINE: _code_spellings,
    SPECIES: _species_spellings,
}
