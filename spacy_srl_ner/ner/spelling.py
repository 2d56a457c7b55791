"""How a token is cut into pieces, and what features know of a piece (Kim et al. 2005, table 1)."""

import re
import unicodedata
from functools import lru_cache
from itertools import chain, count
from operator import itemgetter

import numpy as np
from spacy.strings import hash_string

from ..kernels.structures.compounds import HYPHEN, PERIOD, SEPARATOR, SYMBOL, WORD
from ..kernels.structures.word_runs import PRIME
from ..text.characters import ASCII_KINDS

# `key` and `shift` make up the key of a run of pieces: see kernels/structures/word_runs.py.
COLUMNS = (
    *("text", "word", "stem", "shape", "form", "trait"),
    *(f"prefix{n}" for n in (2, 3, 4)),
    *(f"suffix{n}" for n in (2, 3, 4, 5)),
    *("kind", "key", "shift"),
    "in_symbol",  # whether its whole token is one
)

_GREEK = (  # noqa: SIM905  (in the order of Unicode, with both sigmas)
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma sigma tau upsilon phi chi psi omega"
).split()
_AS_IN_MEDLINE = str.maketrans(
    {
        **{chr(ord("α") + i): name for i, name in enumerate(_GREEK)},
        **{chr(ord("Α") + i): name.title() for i, name in enumerate(_GREEK)},
        **dict.fromkeys("‐‑‒–−⁃", "-"),
        **dict.fromkeys("‘’′", "'"),
        **dict.fromkeys("“”", '"'),
        **dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\ufeff"),
        "—": "--",
        "±": "+/-",
    }
)
_PIECE = re.compile(r"[^\W_]+|--+|\S")
_KINDS = {"-": HYPHEN, ".": PERIOD, **dict.fromkeys([*'()[]{},;:%?!"<>=', "--"], SEPARATOR)}
_ROOT = re.compile(r"\d*(\D+)")
_PLURAL = re.compile(r"(?<=.[^sui\d])s$|(?<=\D\d)s$")
_REPEATS = re.compile(r"(.)\1+")
_LONG_REPEATS = re.compile(r"(.)\1{3,}")
_TRAIT = re.compile(
    r"(?P<ACGT>[ACGTU]{4,})"
    rf"|(?P<GREEK>(?i:{'|'.join(_GREEK)}))"
    r"|(?P<INDEX>I{1,3}|I?[VX]|[VX]I{1,3})"
    r"|(?P<UNIT>(?:micro|mu|[mnpfk])?(?:g|l|L|M|mol|m)|[BI]?U|k?bp|kb|kDa?|kd|h|min|micron)"
)
_LONGEST_TRAIT = len("micromol")  # of those in small letters
_GREEK_INSIDE = re.compile("|".join(name for name in _GREEK if len(name) > 3))
_LONGEST = 60  # characters of a piece that its spelling features read
_AFFIXES = (*(slice(n) for n in (2, 3, 4)), *(slice(-n, None) for n in (2, 3, 4, 5)))
_SHIFTS = [pow(256, n, PRIME) for n in range(4 * _LONGEST + 1)]  # by a piece's number of bytes


def cut(token: str) -> list[str]:
    """Runs of letters and digits, and single symbols, spelt in ASCII as MEDLINE once was."""
    if token.isascii() and token.isalnum():
        return [token]
    if not token.isascii():
        token = unicodedata.normalize("NFKC", token).translate(_AS_IN_MEDLINE)
    return _PIECE.findall(token.replace("``", '"').replace("''", '"'))


def is_symbol(text: str) -> bool:
    """Whether it has capitals as a short form does."""
    return text[1:] != text[1:].lower() or (text[:1].isupper() and not text[1:].isalpha())


def spelt_for_key(piece: str) -> bytes:
    """What a piece adds to the key of a run: nothing of its case or number, and no hyphen."""
    return _spelt(_singular(_shortened(piece)))


def _spelt(singular: str) -> bytes:
    return b"" if singular == "-" else singular.encode()


def _shortened(piece: str) -> str:
    return piece if len(piece) <= _LONGEST else piece[: _LONGEST // 2] + piece[-_LONGEST // 2 :]


def _singular(text: str) -> str:
    return (text[:-1] if text[-1] == "s" and _PLURAL.match(text, len(text) - 1) else text).lower()


def describe_tokens(tokens: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """The (pieces, COLUMNS) values of some tokens, and each token's number of pieces."""
    pieces, sizes = list[str](), []
    for own in map(cut, tokens):
        pieces += own
        sizes.append(len(own))
    number = dict(zip(dict.fromkeys(pieces), count()))
    described = _describe(list(map(_shortened, number)))
    in_symbol = np.fromiter(map(is_symbol, tokens), np.uint64).repeat(sizes)
    rows = np.column_stack((described[list(map(number.__getitem__, pieces))], in_symbol))
    return rows, np.array(sizes)


def _describe(texts: list[str]) -> np.ndarray:
    """A column at a time, which spares most calls to Python's own functions."""
    words, singulars = list(map(str.lower, texts)), list(map(_singular, texts))
    shapes = list(map(_shorten, map(_shape, texts)))
    spelt = list(map(_spelt, singulars))
    hashed = chain(
        texts,
        words,
        [root[1] if root else "D" for root in map(_ROOT.match, singulars)],
        *(map(itemgetter(which), shapes) for which in (0, 1)),
        map(_trait, texts),
        *(map(itemgetter(part), words) for part in _AFFIXES),
    )
    values = chain(
        map(hash_string, hashed),
        [WORD if text[0].isalnum() else _KINDS.get(text[:2], SYMBOL) for text in texts],
        [int.from_bytes(each) % PRIME for each in spelt],
        [_SHIFTS[len(each)] for each in spelt],
    )
    return np.fromiter(values, np.uint64).reshape(len(COLUMNS) - 1, len(texts)).T


def _trait(text: str) -> str:
    is_plain_word = len(text) > _LONGEST_TRAIT and text.islower()
    if not is_plain_word and (found := _TRAIT.fullmatch(text)):
        return found.lastgroup or ""
    return "PART_GREEK" if _GREEK_INSIDE.search(text) else ""


def _shape(text: str) -> str:
    if text.isascii():
        return text.encode().translate(ASCII_KINDS).decode()
    return "".join(map(_shape_of, text))


@lru_cache(maxsize=1000)
def _shorten(shape: str) -> tuple[str, str]:
    return _LONG_REPEATS.sub(r"\1\1\1", shape), _REPEATS.sub(r"\1", shape)


def _shape_of(character: str) -> str:
    if character.isalpha():
        return "X" if character.isupper() else "x"
    return "d" if character.isdigit() else character
