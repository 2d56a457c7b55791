"""The frames in which mentions have roles, and those that join the two of a meeting."""

from typing import NamedTuple

import numpy as np

from ..annotations.storage import EXTENSION, FORMAT_VERSION, all_records, record_fields
from ..learning.tokens import hash_text, hash_texts
from .candidates import Candidates, ranges

_NEGATION = hash_text("ARGM-NEG")
_MOST_LEVELS = 3


class Parts(NamedTuple):
    """A row for each argument that holds a mention, by mention and the innermost first."""

    mentions: np.ndarray
    arguments: np.ndarray
    predicates: np.ndarray
    senses: np.ndarray
    roles: np.ndarray
    levels: np.ndarray  # how far below the argument's head the mention is, where a list is level
    is_negated: np.ndarray


def find_parts(found: Candidates) -> Parts:
    rows, senses, roles = [], [], []
    for doc, base, end in zip(
        found.words.docs, found.doc_chars.tolist(), found.doc_chars[1:].tolist(), strict=False
    ):
        for place, record in all_records(doc, EXTENSION):
            if record and base <= (origin := base + place) < end:
                _, sense, _, _, arguments = record_fields(record, "frames", FORMAT_VERSION)
                for role, start, stop, head, _ in arguments:
                    rows.append((origin, origin + start, origin + stop - 1, origin + head))
                    senses.append(sense or "")
                    roles.append(role)
    places = found.word_starts.searchsorted(np.array(rows, np.int64).reshape(-1, 4).T, "right")
    predicates, firsts, lasts, heads = np.maximum(places - 1, 0)
    role_hashes = hash_texts(roles)
    order = np.argsort(found.heads, kind="stable")
    arguments, inside = ranges(*found.heads[order].searchsorted([firsts, lasts + 1]))
    mentions = order[inside]
    own = np.lexsort((predicates[arguments], (lasts - firsts)[arguments], mentions))
    mentions, arguments = mentions[own], arguments[own]
    depths = found.forest.depth[found.leaders]
    return Parts(
        mentions,
        arguments,
        predicates[arguments],
        hash_texts(senses)[arguments],
        role_hashes[arguments],
        (depths[found.heads[mentions]] - depths[heads[arguments]]).clip(0, _MOST_LEVELS),
        np.isin(predicates[arguments], predicates[role_hashes == _NEGATION]),
    )


def parts_of(parts: Parts, mentions: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
    """The innermost rows of each of these mentions, after its number among them."""
    starts, ends = parts.mentions.searchsorted([mentions, mentions + 1])
    return ranges(starts, np.minimum(ends, starts + most))


def find_joins(parts: Parts, meetings: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The meeting and the two rows, wherever two mentions are in different roles of one frame."""
    owners, first = parts_of(parts, meetings[0], len(parts.mentions))
    keys = parts.mentions << 32 | parts.predicates
    order = np.argsort(keys, kind="stable")
    wanted = meetings[1][owners] << 32 | parts.predicates[first]
    second = order[keys[order].searchsorted(wanted).clip(max=len(keys) - 1)]
    is_join = (keys[second] == wanted) & (parts.arguments[first] != parts.arguments[second])
    return owners[is_join], first[is_join], second[is_join]
