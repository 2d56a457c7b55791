"""Derive nouns' fields and genders from WordNet, and first names' from the US census and Faker."""

import json
import lzma
import pkgutil
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import typer

from spacy_srl_ner.coreference import en
from spacy_srl_ner.syntax.words import plain

from ..statements.word_classes import usual_senses

_SOURCE = (
    "Derived from WordNet 3.0, Princeton University, under the WordNet licence; the first names of "
    "the 1990 US census, in the public domain; and those of Faker, under the MIT licence."
)
# WordNet's lexicographer files of nouns, from number 3 on.
_FIELDS = """tops act animal artifact attribute body cognition communication event feeling food
    group location motive object person phenomenon plant possession process quantity relation shape
    state substance time"""
_DEFINING = {
    "male": r"male|man|boy|husband|father|son|brother|nobleman|clergyman",
    "female": r"female|woman|girl|wife|mother|daughter|sister|widow|noblewoman",
}
_LEAST_SHARE = 0.8


def _genders(
    wordnet: Path, fields: dict[str, str], offsets: dict[str, str]
) -> Iterator[tuple[str, str]]:
    """Only where a person's noun has it by definition: "aunt", and not "nurse"."""
    lines = (wordnet / "data.noun").read_text(encoding="latin-1").splitlines()
    glosses = {line[:8]: line.partition("| ")[2] for line in lines}
    for word in (word for word, field in fields.items() if field == "person"):
        opening = re.split(r";| (?:who|that|of|with|in|to|for) ", glosses[offsets[word]])[0]
        found = [g for g, nouns in _DEFINING.items() if re.search(rf"\b({nouns})\b(?!')", opening)]
        own = [g for g, nouns in _DEFINING.items() if re.fullmatch(nouns, word)]
        if len(own or found) == 1:
            yield word, (own or found)[0]


def _first_names() -> Iterator[tuple[str, str]]:
    """A language counts as much as a hundredth of a percent of the census."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    people = import_module("faker.providers.person")
    for gender in _DEFINING:
        for line in files("names").joinpath(f"dist.{gender}.first").read_text().splitlines():
            name, percent, *_ = line.split()
            counts[name.lower()][gender] += float(percent) * 100  # type: ignore[assignment]
        for locale in pkgutil.iter_modules(people.__path__):
            provider = import_module(f"{people.__name__}.{locale.name}").Provider
            names = getattr(provider, f"first_names_{gender}", ())
            for name in map(plain, names if isinstance(names, Iterable) else ()):
                if name.isalpha() and max(name) < "ɐ":
                    counts[name][gender] += 1
    for name, own in counts.items():
        gender, count = own.most_common(1)[0]
        if count >= _LEAST_SHARE * own.total():
            yield name, gender


def _grouped(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    groups = defaultdict(list)
    for word, key in sorted(pairs):
        groups[key].append(word)
    return {key: " ".join(words) for key, words in groups.items()}


def main(wordnet: Path) -> None:
    """WORDNET is the folder of WordNet 3.0's data.noun. Needs the packages names and faker."""
    senses = dict(usual_senses(wordnet, "noun"))
    fields = {word: _FIELDS.split()[int(sense[1]) - 3] for word, sense in senses.items()}
    fields |= {"person": "person", "someone": "person", "people": "person", "group": "group"}
    content = {
        "format": 1,
        "source": _SOURCE,
        "fields": _grouped(fields.items()),
        "genders": _grouped(_genders(wordnet, fields, {w: s[0] for w, s in senses.items()})),
        "first names": _grouped(_first_names()),
    }
    Path(en.__file__).with_name(en.DERIVED).write_bytes(lzma.compress(json.dumps(content).encode()))


if __name__ == "__main__":
    typer.run(main)
