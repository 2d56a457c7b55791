"""`srl_descriptions`: what senses and roles mean, from a folder of PropBank frame files."""

import gzip
import json
import zlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from spacy.tokens import Doc

from ..annotations.roles import MODIFIERS, base_role
from ..annotations.storage import VERB_ROLES, Glosses, read_frames, write_glosses
from ..formats.corpora.propbank import Roleset, read_rolesets

FORMAT_VERSION = 1
TABLE_FILE = "rolesets.json.gz"


class Descriptions:
    """Explains senses and roles in the words of PropBank's frame files.

    Reads frames. Writes the description of each sense and role. Takes `folder`, a copy of the frame
    files. A saved pipeline holds all that was read, and no longer needs the folder.
    """

    def __init__(self, name: str, folder: str | None):
        if folder is None:
            raise ValueError(
                f"'{name}' needs a copy of github.com/propbank/propbank-frames: "
                'pass config={"folder": "path/to/propbank-frames"}.'
            )
        self.name, self.folder = name, Path(folder).expanduser()

    @cached_property
    def rolesets(self) -> dict[str, Glosses]:
        # Read late, since spacy.load builds the component before it calls from_disk.
        return {roleset.id: _glosses(roleset) for roleset in read_rolesets(self.folder)}

    def __call__(self, doc: Doc) -> Doc:
        rolesets = self.rolesets
        for frame in read_frames(doc):
            description, known = rolesets.get(frame.sense or "", (None, {}))
            roles = {}
            for role in (a.role for a in frame.arguments if a.role not in VERB_ROLES):
                base = base_role(role)
                roles[role] = known.get(base, (MODIFIERS.get(base), ()))
            write_glosses(doc[frame.predicate], frame.sense, Glosses(description, roles))
        return doc

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        data = {"version": FORMAT_VERSION, "rolesets": self.rolesets}
        return gzip.compress(json.dumps(data).encode(), mtime=0)

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        try:
            data: dict[str, Any] = json.loads(gzip.decompress(bytes_data))
        except (OSError, EOFError, ValueError, zlib.error) as error:
            raise ValueError(f"The saved rolesets of '{self.name}' are damaged.") from error
        if data["version"] > FORMAT_VERSION:
            raise ValueError(f"'{self.name}' was saved by a later release. Upgrade spacy-srl-ner.")
        self.rolesets = {
            sense: Glosses(name, {role: (text, tuple(vn)) for role, (text, vn) in roles.items()})
            for sense, (name, roles) in data["rolesets"].items()
        }
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        (Path(path) / TABLE_FILE).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        return self.from_bytes((Path(path) / TABLE_FILE).read_bytes())


def _glosses(roleset: Roleset) -> Glosses:
    roles = {}
    for role in roleset.roles:
        label = f"ARGM-{role.function}" if role.number == "M" else f"ARG{role.number}"
        # VerbNet's releases spell one role as "Agent" and as "agent".
        verbnet = tuple(dict.fromkeys(name.lower() for name in role.verbnet if name))
        roles[label] = (_tidy(role.description), verbnet)
    return Glosses(_tidy(roleset.name), roles)


def _tidy(text: str) -> str | None:
    """The frame files capitalise at random: "Seller" becomes "seller", and "DNA" stays."""
    text = " ".join(text.split())
    if text.partition(" ")[0].istitle():
        text = " ".join(word.lower() if word.istitle() else word for word in text.split())
    return text or None
