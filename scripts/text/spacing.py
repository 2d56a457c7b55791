"""Text from a treebank's tokens, spaced as it was probably written."""

import re
from collections.abc import Sequence

_CLOSING = re.compile(r"[.,;:!?%)\]}]+|n['’]t|['’](?:s|re|ve|ll|d|m)?", re.IGNORECASE)
_OPENING = ("(", "[", "{", "$", "£", "#")
_QUOTES = ('"', "``", "''")
_JOINING = ("-", "/")


def natural_words(words: Sequence[str]) -> tuple[list[str], list[bool]]:
    """The words with plain quotation marks, and whether a space follows each."""
    texts, is_spaced, is_quoted, is_joined = [], [], False, True
    for word in words:
        if word in _QUOTES:
            is_quoted = word == "``" or (word == '"' and not is_quoted)
            word, closes, opens = '"', not is_quoted, is_quoted
        else:
            closes = word in _JOINING or bool(_CLOSING.fullmatch(word))
            opens = word in _JOINING or word in _OPENING
        texts.append(word)
        is_spaced.append(not (is_joined or closes))
        is_joined = opens
    return texts, [*is_spaced[1:], False][: len(texts)]


def natural_text(words: Sequence[str]) -> str:
    return "".join(word + " " * space for word, space in zip(*natural_words(words), strict=True))
