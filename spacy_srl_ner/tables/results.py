"""Annotated texts as JSONL."""

import json
import re
from collections.abc import Mapping
from typing import Any

import msgspec
from spacy.tokens import Doc

from ..annotations.offsets import text_of
from ..annotations.referents import cluster_keys, referents_of
from ..annotations.relations import has_relations
from ..formats.corrections.results import JSON_KEYS, JSON_VERSION
from .dicts import entity_dicts, rounded_frames
from .relations import relation_dicts
from .rows import OUR_PREFIX, free_names
from .sections import SECTION, Sections

_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False, allow_nan=False)
# Far faster, but not for users' fields: it would turn a NaN into null without a word.
_encode = msgspec.json.Encoder(enc_hook=float).encode
# JSON allows these inside a string, but many readers take them for the end of a line.
_LINE_ENDS = re.compile("[\x85\u2028\u2029]")


def format_json(doc: Doc, fields: Mapping[str, Any], spans_key: str = "bio") -> str:
    """One line. A field whose name is taken gets "input_" before it."""
    text = text_of(doc)
    given = dict(zip(free_names(fields, JSON_KEYS), fields.values(), strict=True), text=text)
    frames = msgspec.Raw(_encode(rounded_frames(doc)))  # frees them before the rest
    entities = entity_dicts(doc, spans_key)
    found = {"frames": frames, "entities": entities, "format_version": JSON_VERSION}
    if sections := Sections(doc):
        found[free_names(["sections"], given, OUR_PREFIX)[0]] = sections.to_dicts()
        for entity in entities:
            entity[SECTION] = sections.at(entity["start"])
    if cluster_keys(doc) and (referents := referents_of(doc)):
        found[free_names(["referents"], given, OUR_PREFIX)[0]] = [r.to_dict() for r in referents]
    if has_relations(doc):
        found[free_names(["relations"], given, OUR_PREFIX)[0]] = relation_dicts(doc)
    spaced = msgspec.json.format(_encode(found), indent=0).decode()
    line = f"{_ENCODER.encode(given)[:-1]}, {spaced[1:]}"
    if not line.isascii():
        line = _LINE_ENDS.sub(lambda match: f"\\u{ord(match[0]):04x}", line)
    return line + "\n"
