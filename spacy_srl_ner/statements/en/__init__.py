"""What the rules know of English: classes of words and senses, and learned numbers.

words.json is listed. `scripts/statements` derives senses.json and nouns.json, and learns
governors.json and score.json.
"""

import json
from importlib.resources import files
from typing import Any


def read(name: str) -> Any:
    return json.loads(files(__package__).joinpath(name).read_bytes())


def _classes(name: str) -> dict[str, frozenset[str]]:
    return {key: frozenset(" ".join(lines).split()) for key, lines in read(name)["classes"].items()}


WORDS, SENSES = _classes("words.json"), _classes("senses.json")
ACTORS = (_classes("nouns.json")["actors"] | WORDS["actors"]) - WORDS["not actors"]
