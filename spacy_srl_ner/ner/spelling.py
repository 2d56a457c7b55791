"""How a token is cut into pieces, and what features know of a piece (Kim et al. 2005, table 1)."""

import re
import struct
import unicodedata
from functools import lru_cache

from spacy.strings import hash_string

from ..kernels.structures.compounds import HYPHEN, PERIOD, SEPARATOR, SYMBOL, WORD
from ..kernels.structures.word_runs import PRIME
from ..learning.tokens import MAX_CACHED_TYPES

# `key` and `shift` make up the key of a run of pieces: see kernels/structures/word_runs.py.
COLUMNS = (
    *("text", "word", "stem", "shape", "form", "trait"),
    *(f"prefix{n}" for n in (2, 3, 4)),
    *(f"suffix{n}" for n in (2, 3, 4, 5)),
    *("kind", "key", "shift"),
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
_ASCII_SHAPES = str.maketrans(
    {
        c: "d" if c.isdigit() else "X" if c.isupper() else "x"
        for c in map(chr, range(128))
        if c.isalnum()
    }
)
_TRAIT = re.compile(
    r"(?P<ACGT>[ACGTU]{4,})"
    rf"|(?P<GREEK>(?i:{'|'.join(_GREEK)}))"
    r"|(?P<INDEX>I{1,3}|I?[VX]|[VX]I{1,3})"
    r"|(?P<UNIT>(?:micro|mu|[mnpfk])?(?:g|l|L|M|mol|m)|[BI]?U|k?bp|kb|kDa?|kd|h|min|micron)"
    rf"|(?P<PART_GREEK>.*(?:{'|'.join(name for name in _GREEK if len(name) > 3)}).*)"
)
_LONGEST = 60  # characters of a piece that its spelling features read
_pack_hashes = struct.Struct(f"<{len(COLUMNS)}Q").pack


def cut(token: str) -> list[str]:
    """Runs of letters and digits, and single symbols, spelt in ASCII as MEDLINE once was."""
    if token.isascii() and token.isalnum():
        return [token]
    if not token.isascii():
        token = unicodedata.normalize("NFKC", token).translate(_AS_IN_MEDLINE)
    return _PIECE.findall(token.replace("``", '"').replace("''", '"'))


def spelt_for_key(piece: str) -> bytes:
    """What a piece adds to the key of a run: nothing of its case or number, and no hyphen."""
    return b"" if piece == "-" else _singular(_shortened(piece)).encode()


def _shortened(piece: str) -> str:
    return piece if len(piece) <= _LONGEST else piece[: _LONGEST // 2] + piece[-_LONGEST // 2 :]


def _singular(text: str) -> str:
    return (_PLURAL.sub("", text) if text[-1] == "s" else text).lower()


@lru_cache(maxsize=MAX_CACHED_TYPES)
def describe(piece: str) -> bytes:
    """The piece's little-endian uint32 value for each of COLUMNS."""
    text = _shortened(piece)
    word = text.lower()
    root = _ROOT.match(_singular(text))
    shape = text.translate(_ASCII_SHAPES) if text.isascii() else "".join(map(_shape_of, text))
    trait = _TRAIT.fullmatch(text)
    kind = WORD if text[0].isalnum() else _KINDS.get(text[:2], SYMBOL)
    spelt = spelt_for_key(text)
    texts = (
        *(
            text,
            word,
            root[1] if root else "D",
            *_shorten(shape),
            (trait and trait.lastgroup) or "",
        ),
        *(word[:2], word[:3], word[:4], word[-2:], word[-3:], word[-4:], word[-5:]),
    )
    key, shift = int.from_bytes(spelt) % PRIME, (1 << 8 * len(spelt)) % PRIME
    return (
        memoryview(_pack_hashes(*map(hash_string, texts), kind, key, shift))
        .cast("I")[::2]
        .tobytes()
    )


@lru_cache(maxsize=1000)
def _shorten(shape: str) -> tuple[str, str]:
    return _LONG_REPEATS.sub(r"\1\1\1", shape), _REPEATS.sub(r"\1", shape)


def _shape_of(character: str) -> str:
    if character.isalpha():
        return "X" if character.isupper() else "x"
    return "d" if character.isdigit() else character
