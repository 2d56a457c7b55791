"""Derive from the inventory of senses the few whose agent and patient are not ARG0 and ARG1."""

import json
import textwrap
from pathlib import Path
from typing import Any

import typer

from spacy_srl_ner.srl.inventory import read_rolesets_file
from spacy_srl_ner.statements import participants

_TABLE = Path(participants.__file__).with_name(participants.TABLE_FILE)
_MEASURES = ("EXT", "MNR", "TMP")
_CREDIT = "Derived from github.com/propbank/propbank-frames, CC BY-SA 4.0, the PropBank project."


def kinds(roles: dict[str, Any]) -> list[str]:
    """The fields of `RoleTable` that a roleset belongs in."""
    first, second = roles.get("1"), roles.get("2")
    has_agent = "0" in roles
    is_measure = second and second["function"] in _MEASURES and second["verbnet"] != "co-patient"
    is_partner = second and (second["verbnet"] == "co-patient" or second["function"] == "SE2")
    found = {
        "pairs": first and second and not is_measure and (is_partner or not has_agent),
        "doers": first and not has_agent and first["function"] == "PAG",
        "measures": is_measure,
    }
    return [name for name, applies in found.items() if applies]


def main(inventory: Path, output: Path = _TABLE) -> None:
    senses: dict[str, list[str]] = {name: [] for name in participants.RoleTable._fields}
    for sense, roleset in sorted(read_rolesets_file(inventory).items()):
        for name in kinds(roleset["roles"]):
            senses[name].append(sense)
    lines = {
        name: textwrap.wrap(" ".join(found), 92, break_on_hyphens=False)
        for name, found in senses.items()
    }
    table = {"format": 1, "source": _CREDIT, **lines}
    output.write_text(json.dumps(table, indent=2) + "\n", encoding="utf-8")
    print({name: len(found) for name, found in senses.items()})


if __name__ == "__main__":
    typer.run(main)
