"""Derive the classes of senses and of nouns that statements read, from PropBank and WordNet."""

import json
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import typer

from spacy_srl_ner.formats.corpora.propbank import Role, Roleset, read_rolesets

FOLDER = Path(__file__).parents[2] / "spacy_srl_ner" / "statements" / "en"

_PROPBANK = "Derived from github.com/propbank/propbank-frames, CC BY-SA 4.0, the PropBank project"
_WORDNET = "WordNet 3.0, Princeton University, under the WordNet licence"
_MEASURES = ("EXT", "MNR", "TMP")
_SPEECH_CLASS = re.compile(r"\b37\.|suspect-81")  # VerbNet's verbs of communication, and "accuse"
_SPEECH_ROLE = re.compile(r"speaker|sayer|utterance|message|statement|hearer|listener", re.I)
_RECIPIENT = re.compile(
    r"hearer|listener|audience|recipient|benef|buyer|impelled agent|(given|sent|mailed)[ -]to", re.I
)
_PLACE = re.compile(r"location|place|destination|where|end point(?!.*state)", re.I)
_NOT_AGENTS = {"experiencer", "pivot", "patient"}
# Numbers of WordNet's lexicographer files.
_PERSON, _GROUP, _COMMUNICATION = 18, 14, 32
_ORGANISATION, _PEOPLE = "07950920", "07942152"  # the synsets "social group" and "people"


def write_classes(name: str, source: str, classes: Mapping[str, Iterable[str]]) -> None:
    lines = {
        key: textwrap.wrap(" ".join(sorted(members)), 92, break_on_hyphens=False)
        for key, members in sorted(classes.items())
    }
    content = json.dumps({"format": 1, "source": source, "classes": lines}, indent=2)
    (FOLDER / name).write_text(content + "\n", encoding="utf-8")


def roleset_classes(roleset: Roleset, speech_verbs: set[str]) -> Iterator[str]:
    roles = {role.number: role for role in roleset.roles}
    agent, first, second = map(roles.get, "012")
    is_partner = second and (_is(second, "co-patient") or second.function == "SE2")
    is_measure = second and second.function in _MEASURES and not _is(second, "co-patient")
    if first and second and not is_measure and (is_partner or not agent):
        yield "pairs"
    if first and not agent and first.function == "PAG":
        yield "doers"
    if is_measure:
        yield "measures"
    if agent and (
        agent.function not in ("PAG", "") or _names(agent) and _names(agent) <= _NOT_AGENTS
    ):
        yield "undergoing"
    if (
        any(map(_SPEECH_CLASS.search, roleset.verbnet_classes))
        or any(_SPEECH_ROLE.search(role.description) for role in roleset.roles)
        or roleset.id.rpartition(".")[0] in speech_verbs
    ):
        yield "saying"
    for number in roles.keys() & set("12345"):
        role = roles[number]
        if _is(role, "recipient") or _RECIPIENT.search(role.description):
            yield f"recipient ARG{number}"
        elif number != "1" and role.function in ("LOC", "GOL") and _PLACE.search(role.description):
            yield f"place ARG{number}"


def _names(role: Role) -> set[str]:
    return {name.lower() for name in role.verbnet}


def _is(role: Role, name: str) -> bool:
    return name in _names(role)


def _entries(file: Path) -> Iterator[list[str]]:
    lines = file.read_text(encoding="latin-1").splitlines()
    return (line.partition("|")[0].split() for line in lines if not line.startswith(" "))


def usual_senses(wordnet: Path, pos: str) -> Iterator[tuple[str, list[str]]]:
    """Each word with the entry of its commonest sense that is no name."""
    synsets = {fields[0]: fields for fields in _entries(wordnet / f"data.{pos}")}
    for word, _, count, *rest in _entries(wordnet / f"index.{pos}"):
        senses = (synsets[offset] for offset in rest[-int(count) :])
        if word.isalpha() and (sense := next((s for s in senses if word in s[4:]), None)):
            yield word, sense


def actors(wordnet: Path) -> set[str]:
    """Nouns for people, and for groups of them."""
    above = {
        fields[0]: [fields[i + 1] for i, field in enumerate(fields) if field == "@"]
        for fields in _entries(wordnet / "data.noun")
    }

    def is_social(offset: str) -> bool:
        return offset in (_ORGANISATION, _PEOPLE) or any(map(is_social, above[offset]))

    return {
        word
        for word, (offset, file, *_) in usual_senses(wordnet, "noun")
        if int(file) == _PERSON or (int(file) == _GROUP and is_social(offset))
    }


def main(corpora: Path, wordnet: Path) -> None:
    """WORDNET is the folder of WordNet 3.0's index.noun and data.noun."""
    verbs = {
        word for word, sense in usual_senses(wordnet, "verb") if int(sense[1]) == _COMMUNICATION
    }
    senses: defaultdict[str, set[str]] = defaultdict(set)
    for roleset in read_rolesets(corpora / "propbank-frames"):
        for name in roleset_classes(roleset, verbs):
            senses[name].add(roleset.id)
    write_classes("senses.json", f"{_PROPBANK}, and {_WORDNET}.", senses)
    write_classes("nouns.json", f"Derived from {_WORDNET}.", {"actors": actors(wordnet)})
    print({name: len(members) for name, members in senses.items()})


if __name__ == "__main__":
    typer.run(main)
