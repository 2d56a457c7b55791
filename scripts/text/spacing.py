"""Text from a treebank's tokens, spaced as it was probably written."""

import re
from collections.abc import Sequence

_CLOSING = re.compile(r"[.,;:!?%)\]}]+|n['’]t|['’](?:s|re|ve|ll|d|m)?", re.IGNORECASE)
_OPENING = ("(", "[", "{", "$", "£", "#")
_QUOTES = ('"', "``", "''")
_JOINING = ("-", "/")


def natural_text(words: Sequence[str]) -> str:
    text, is_quoted, is_joined = "", False, True
    for word in words:
        if word in _QUOTES:
            is_quoted = word == "``" or (word == '"' and not is_quoted)
            word, closes, opens = '"', not is_quoted, is_quoted
        else:
            closes = word in _JOINING or bool(_CLOSING.fullmatch(word))
            opens = word in _JOINING or word in _OPENING
        text += word if is_joined or closes else f" {word}"
        is_joined = opens
    return text
