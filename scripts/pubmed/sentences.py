"""Sentences from patterns, of kinds that abstracts lack: thanks for grants, and short claims."""

import random
import re
import string
from collections.abc import Iterator

from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner.annotations.marked_labels import BY_MODEL_ATTR

from .corpora import KEY
from .swap import Names

_THANKS = (
    "This work was supported by {funder} grants {codes}.",
    "This study was funded by the {funder} ({codes}).",
    "Supported in part by grant {code} from the {funder}, and by {codes}.",
    "Funding: {funder} {codes}; {funder} {code}.",
    "We acknowledge support from the {funder} (grant no. {code}) and the {funder} [{codes}].",
    "The research was financed under award numbers {codes} to {initials}",
    "{initials} holds a fellowship of the {funder} ({code}).",
    "The protocol was approved by the ethics committee (reference {code}).",
)
_FUNDERS = (
    *("NIH", "NSF", "ERC", "MRC", "DFG", "NSFC", "JSPS KAKENHI", "CIHR", "NHMRC", "BBSRC", "ANR"),
    *("National Institutes of Health", "Wellcome Trust", "European Research Council", "NIGMS"),
    *("National Natural Science Foundation of China", "Medical Research Council", "HHMI", "NIAID"),
)
# A is any capital, and 9 any digit.
_CODES = (
    *("R01AA999999", "R01 AA999999", "A99 AA999999", "A99AA999999", "9A99AA999999-99", "AA99999"),
    *("R21-AA999999", "AA-999999", "99999999", "AA99A99999", "AA/A999999/9", "999999/A/99/A"),
    *("AAA-9999999", "9999AAA9999999", "AAA9999", "AAA-99-AA99-9999", "AAA 9999/9-9"),
)
_CLAIMS = (
    "{any} causes {disease}.",
    "{any} is associated with {disease}.",
    "{chemical} treats {disease}.",
    "{any} prevents {disease} and {disease}.",
    "{disease} leads to {disease}.",
    "{any} increases the risk of {disease}.",
    "{any} inhibits {gene}.",
    "{any} induced {any}.",
    "{any} reduces {any}.",
)
_CLASSES = ("chemical", "disease", "gene")
_N_THANKS, _N_CLAIMS = 700, 4000
_SLOT = re.compile(r"{(\w+)}")


def _thanks(rng: random.Random) -> str:
    def code(form: str) -> str:
        draws = {"A": string.ascii_uppercase, "9": string.digits}
        return "".join(rng.choice(draws.get(character, character)) for character in form)

    def fill(slot: re.Match[str]) -> str:
        codes = [code(form) for form in rng.choices(_CODES, k=rng.randint(2, 4))]
        return {
            "funder": rng.choice(_FUNDERS),
            "initials": code(rng.choice(["A.A.", "A.A.A."])),
            "code": codes[0],
            "codes": ", ".join(codes[1:]) + rng.choice([" and ", ", "]) + codes[0],
        }[slot[1]]

    return _SLOT.sub(fill, rng.choice(_THANKS))


def _claim(names: Names, rng: random.Random) -> tuple[str, list[tuple[int, int, str]]]:
    """A text, and the characters and class of each name."""
    first, *parts = _SLOT.split(rng.choice(_CLAIMS))
    text, places = first, []
    for slot, rest in zip(parts[::2], parts[1::2], strict=True):
        name = names.of_class(label := rng.choice(_CLASSES) if slot == "any" else slot)
        places.append((len(text), len(text + name), label))
        text += name + rest
    return text[0].upper() + text[1:], places


def pattern_docs(nlp: Language, names: Names, rng: random.Random) -> Iterator[Doc]:
    made = [(_thanks(rng), list[tuple[int, int, str]]()) for _ in range(_N_THANKS)]
    for text, places in made + [_claim(names, rng) for _ in range(_N_CLAIMS)]:
        doc = nlp.make_doc(text)
        spans = [doc.char_span(*place) for place in places]
        if None not in spans:
            doc.spans[KEY] = spans
            doc.spans[KEY].attrs[BY_MODEL_ATTR] = True
            yield doc
