"""One spelling for each sequence variant: its rs number, or else its change in HGVS's short form.

A change says nothing of its gene, so "p.V600E" is one identifier for every protein that has it.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from spacy.tokens import Doc

from .mentions import Mention, is_in_brackets
from .spelling import LONGEST_NAME, fold

_AMINO_ACIDS = """
    A ala alanine, R arg arginine, N asn asparagine, D asp aspartate aspartic_acid, C cys cysteine,
    Q gln glutamine, E glu glutamate glutamic_acid, G gly glycine, H his histidine,
    I ile isoleucine, L leu leucine, K lys lysine, M met methionine, F phe phenylalanine,
    P pro proline, S ser serine, T thr threonine, W trp tryptophan, Y tyr tyrosine, V val valine,
    * ter term stop
"""
_LETTERS = {
    name.replace("_", " "): letter
    for letter, *names in map(str.split, _AMINO_ACIDS.split(","))
    for name in names
}
_BASES = {"adenine": "A", "cytosine": "C", "guanine": "G", "thymine": "T", "thymidine": "T"}
# "A53T" and "C677T" could each be either. Such changes of a protein mostly have low numbers.
_LAST_LIKELY_RESIDUE = 100
_NEAR = 4  # tokens between a change and the bracket with its rs number, as in "V600E mutation (rs"

_NAMED = "|".join(sorted(_LETTERS, key=len, reverse=True))
_ACID = rf"(?i:{_NAMED})|[AC-IK-NP-TV-Y*]"
_PLACE = r"(?:IVS)?[-+*]?\d+(?:[-+]\d+)?"
_RANGE = rf"{_PLACE}(?:_{_PLACE})?"
_TO = r"(?:-*>|/|-?to-?|-)"
_RS = re.compile(r"\b(?:rs|RS|Rs) ?#?(\d+)")
_LEVEL = re.compile(r"(?:^|(?<=[:( ]))([cgmnrp])(?:\. ?|(?=\d)|(?<=p)(?=[A-Z]))")
_SUBSTITUTIONS = [
    re.compile(rf"(?P<place>{_PLACE})(?P<old>[ACGT]+){_TO}(?P<new>[ACGT]+)"),
    re.compile(rf"(?P<old>[ACGT]+){_TO}(?P<new>[ACGT]+)(?P<place>{_PLACE})"),
    re.compile(rf"(?P<old>[ACGT])(?P<place>{_PLACE})(?:-*>)?(?P<new>[ACGT])"),
]
_REPLACEMENTS = [
    re.compile(rf"(?P<old>{_ACID})-?(?P<place>\d+){_TO}?(?P<new>{_ACID})"),
    re.compile(rf"(?P<place>\d+)(?P<old>{_ACID}){_TO}(?P<new>{_ACID})"),
    re.compile(rf"(?P<old>{_ACID}){_TO}(?P<new>{_ACID})(?P<place>\d+)"),
]
_FRAMESHIFT = re.compile(rf"({_ACID})(\d+)(?:{_ACID})?fs.*")
_LOST_ACID = re.compile(rf"(?i:del(?:ta)?)-?({_ACID})-?(\d+)|({_ACID})(\d+)del")
_LOST_ACIDS = re.compile(
    rf"({_ACID})(\d+)[-_]({_ACID})(\d+)del(?!ins).*|del({_ACID})(\d+)[-_]({_ACID})(\d+)"
)
_INDEL = re.compile(rf"({_RANGE})(?:del[ACGT\d]*(ins)|(del|dup|ins))([ACGT]*|\d+)(?:bp)?")
_INDEL_FIRST = re.compile(rf"(del|dup|ins)({_RANGE})(?=[ACGT]+$)")  # "del642T"
_IN_WORDS = re.compile(
    rf"(?<![A-Za-z])(?P<old>(?i:{_NAMED}|{'|'.join(_BASES)})|[ACGT])\W*?(?:>|\bto\b|\bby\b|/)"
    rf"\W*(?:an? )?(?P<new>(?i:{_NAMED}|{'|'.join(_BASES)})|[ACGT])(?![A-Za-z])"
)


def link_variants(doc: Doc, mentions: Sequence[Mention]) -> list[str | None]:
    """The identifier of each of a Doc's variants, which are in order."""
    readings = [spell(mention.text) for mention in mentions]
    certain = {own[0] for own in readings if len(own) == 1}
    found = [next((s for s in own if s in certain), own[0] if own else None) for own in readings]
    numbers: dict[str, set[str]] = {}
    for i, (before, mention) in enumerate(zip(mentions, mentions[1:], strict=False)):
        pair = [own for own in found[i : i + 2] if own]
        changes = [own for own in pair if own.startswith("hgvs:")]
        if len(pair) == 2 and len(changes) == 1 and _are_apposed(doc, before, mention):
            numbers.setdefault(changes[0], set()).update(set(pair) - {changes[0]})
    return [min(numbers[own]) if own and len(numbers.get(own, ())) == 1 else own for own in found]


def _are_apposed(doc: Doc, first: Mention, second: Mention) -> bool:
    """ "V600E (rs113488022)", "rs6265 Val66Met" or "(V600E, rs113488022)", but not a list."""
    gap = second.start - first.end
    if gap == 0:
        return True
    if 1 <= gap <= _NEAR and is_in_brackets(doc, first._replace(end=second.start - 1), second):
        between = doc[first.end : second.start - 1]
        return all(token.is_alpha and not token.is_stop for token in between)
    return (
        gap == 1
        and 0 < first.start <= second.end < len(doc)
        and (doc[first.start - 1].text, doc[second.end].text) == ("(", ")")
        and doc[first.end].text in (",", ";", "/", ":")
    )


@lru_cache(maxsize=1 << 12)
def spell(text: str) -> tuple[str, ...]:
    """The identifiers that a mention may have, the likelier first. It may have none."""
    if len(text) > LONGEST_NAME:
        return ()
    text = fold(text.replace("→", ">").replace("∆", "del"))
    if number := _RS.search(text):
        return (f"dbsnp:rs{number[1]}",)
    marked = _LEVEL.search(text)
    level, rest = (marked[1], text[marked.end() :]) if marked else ("", text)
    compact = re.sub(r"[\s()\[\],]", "", rest).rstrip(".")
    of_dna = None if level == "p" else _dna_change(compact)
    of_protein = _protein_change(compact) if level in ("", "p") else None
    found = [f"{level or 'c'}.{of_dna}"] if of_dna else []
    if of_protein and (not of_dna or compact[1:-1].isdigit()):
        is_likelier = not of_dna or int(compact[1:-1]) <= _LAST_LIKELY_RESIDUE
        found.insert(0 if is_likelier else 1, f"p.{of_protein}")
    return tuple(f"hgvs:{change}" for change in found or _in_words(text))


def _letter(acid: str) -> str:
    return _LETTERS.get(acid.lower(), acid).replace("X", "*")


def _dna_change(text: str) -> str | None:
    for pattern in _SUBSTITUTIONS:
        if change := pattern.fullmatch(text):
            return f"{change['place'].removeprefix('+')}{change['old']}>{change['new']}"
    text = re.sub("DEL|INS|DUP|Del|Ins", lambda m: m[0].lower(), text)
    if change := _INDEL.fullmatch(_INDEL_FIRST.sub(r"\2\1", text)):
        place, kind = change[1], "delins" if change[2] else change[3]
        # "217-218insC" is a range, where "217-2delA" lies in an intron.
        if (ends := re.fullmatch(r"(\d+)-(\d+)", place)) and int(ends[1]) < int(ends[2]):
            place = "_".join(ends.groups())
        return place + kind + change[4] * kind.endswith("ins")
    return None


def _protein_change(text: str) -> str | None:
    for pattern in _REPLACEMENTS:
        if change := pattern.fullmatch(text):
            return _letter(change["old"]) + change["place"] + _letter(change["new"])
    if change := _FRAMESHIFT.fullmatch(text):
        return f"{_letter(change[1])}{change[2]}fs"
    if change := _LOST_ACID.fullmatch(text) or _LOST_ACIDS.fullmatch(text):
        parts = [part for part in change.groups() if part]
        ends = zip(parts[::2], parts[1::2], strict=True)
        return "_".join(_letter(acid) + place for acid, place in ends) + "del"
    return None


def _in_words(text: str) -> list[str]:
    """As "arginine to tryptophan at codon 198"."""
    change, places = _IN_WORDS.search(text), re.findall(r"(?<![\w-])-?\d+\b", text)
    if not change or len(places) != 1:
        return []
    old, new = (_BASES.get(name.lower(), name) for name in change.groups())
    if len(old) == len(new) == 1:
        return [] if "codon" in text else [f"c.{places[0]}{old}>{new}"]
    return [f"p.{_letter(old)}{places[0]}{_letter(new)}"] if min(len(old), len(new)) > 1 else []
