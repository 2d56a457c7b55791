"""What coreference knows of English words before it is trained.

words.json is listed. `scripts/coreference/word_classes.py` derives the nouns and the first names.
"""

import json
import lzma
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from spacy.strings import hash_string

from ...kernels.coreference import table as t
from ...learning.type_tables import TypeColumns
from ...syntax.words import plain

DERIVED = "derived.json.xz"
LETTER_BASE = 31  # initials are hashed as the digits of a number

_KINDS = {"me": t.ME, "we": t.WE, "you": t.YOU, "he": t.HE, "she": t.SHE, "it": t.IT}
_KINDS |= {"they": t.THEY, "this": t.THIS}
_DETERMINERS = {"definite": t.DEFINITE, "this": t.POINTED}
_SORTS = {"person": t.PERSON, "group": t.GROUP, "location": t.PLACE, "time": t.TIME}
_GENDERS = {"male": t.MALE, "female": t.FEMALE}
_PLURALS = (("", ""), ("s", ""), ("es", ""), ("ies", "y"), ("men", "man"))


class _Lexicon(NamedTuple):
    listed: dict[str, str]
    fields: dict[str, str]  # WordNet's, such as "artifact"
    genders: dict[str, str]
    first_names: dict[str, str]


@cache
def _lexicon() -> _Lexicon:
    folder = files(__package__)
    listed = json.loads(folder.joinpath("words.json").read_bytes())
    derived = json.loads(lzma.decompress(folder.joinpath(DERIVED).read_bytes()))
    classes = listed["classes"], derived["fields"], derived["genders"], derived["first names"]
    return _Lexicon(*({w: key for key, ws in c.items() for w in ws.split()} for c in classes))


def _describe(text: str) -> Iterable[int]:
    lexicon, word = _lexicon(), plain(text).replace(".", "") or text
    listed, letters = lexicon.listed.get(word, ""), text.replace(".", "")
    stems = (word[: len(word) - len(end)] + stem for end, stem in _PLURALS if word.endswith(end))
    noun = next((stem for stem in stems if stem in lexicon.fields), word)
    field = lexicon.fields.get(noun, "")
    gender = _GENDERS.get(listed) or _GENDERS.get(lexicon.genders.get(noun, ""))
    acronym = 0
    if 1 < len(letters) < 8 and letters.isupper():
        for letter in letters:
            acronym = acronym * LETTER_BASE + ord(letter)
    return (
        hash_string(word),
        hash_string(word[-2:]),
        hash_string(field),
        _KINDS.get(listed, t.AMOUNT),
        _DETERMINERS.get(listed, t.INDEFINITE),
        word.endswith(("self", "selves")),
        gender or _SORTS.get(field, t.THING if field else t.UNKNOWN),
        _GENDERS.get(lexicon.first_names.get(word, ""), t.UNKNOWN),
        ord(text[0]) if text[:1].isupper() else 0,
        acronym,
    )


word_columns = TypeColumns(
    [
        *("word", "ending", "field", "pronoun", "determiner", "is_reflexive"),
        *("sort", "name_sort", "initial", "acronym"),
    ],
    _describe,
)
