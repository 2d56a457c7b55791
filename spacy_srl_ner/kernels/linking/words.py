"""Names as keys and as stemmed words. An index is built and searched with the same code.

A key is the name in lower case without its blanks and punctuation, so that "IL-6" is "il6". It
keeps a plus, and a break between two digits, so that "CDK1/2" is not "CDK12".
"""

from typing import NamedTuple

import numpy as np

from ..compiler.arrays import empty
from ..compiler.jit import kernel, leaf, wide

LOWER_CASE, TITLE_CASE, UPPER_CASE, MIXED_CASE = range(4)
KEY_BITS = 56
END = 10  # the byte after each name

_OTHER, _LETTER, _DIGIT = range(3)
_A, _E, _I, _O, _R, _S, _U, _Y, _PLUS, _APOSTROPHE = b"aeiorsuy+'"
_SEED, _PRIME = 0x2545F4914F6CDD1D, 0x5851F42D4C957F2D


class Names(NamedTuple):
    keys: np.ndarray  # (names)
    cases: np.ndarray  # (names)
    word_offsets: np.ndarray  # (names + 1)
    word_keys: np.ndarray  # (words), of 31 bits
    letter_offsets: np.ndarray  # (words + 1)
    letters: np.ndarray  # of the stems


@leaf
def _kind(byte: int) -> int:
    if byte >= 128 or 97 <= (byte | 32) <= 122:
        return _LETTER
    return _DIGIT if 48 <= byte <= 57 else _OTHER


@leaf
def mixed(state: int, value: int) -> int:
    state = (state ^ value) * _PRIME
    return state ^ ((state >> 29) & 0x7FFFFFFFF)


@leaf
def _stem(letters: np.ndarray, start: int, end: int) -> int:
    """Make a word singular and American, in place. Gives its new end."""
    if end - start < 4:
        return end
    last, before = letters[end - 1], letters[end - 2]
    if last == _S and before == _E and letters[end - 3] == _I and end - start > 5:
        letters[end - 3] = _Y
        end -= 2
    elif last == _S and before != _S and before != _U and before != _I:
        end -= 1
    kept = start
    for i in range(start, end):
        byte, following = letters[i], letters[i + 1] if i + 1 < end else 0
        is_ligature = byte in (_A, _O) and following == _E and end - start > 4
        is_our = byte == _U and following == _R and i > start + 2 and letters[i - 1] == _O
        if not (is_ligature or is_our):
            letters[kept] = byte
            kept += 1
    return kept


@kernel
def read_names(text: np.ndarray, count: int) -> Names:
    """`text` is the UTF-8 of `count` names, each followed by END."""
    keys, cases = empty(count, np.int64), empty(count, np.int64)
    word_offsets, letters = empty(count + 1, np.int64), empty(len(text), np.uint8)
    word_keys, letter_offsets = empty(len(text), np.int32), empty(len(text) + 1, np.int32)
    word_offsets[0] = letter_offsets[0] = 0
    at = n_words = n_letters = 0
    for name in range(count):
        key, last_kind = _SEED, _OTHER
        has_lower = has_upper = has_inner_upper = False
        while text[at] != END:
            kind = _kind(wide(text[at]))
            if kind == _OTHER:
                if text[at] == _PLUS:
                    key, last_kind = mixed(key, _PLUS), _OTHER
                is_genitive = text[at] == _APOSTROPHE and text[at + 1] == _S
                at += 2 if is_genitive and _kind(wide(text[at + 2])) == _OTHER else 1
                continue
            if kind == _DIGIT and last_kind == _DIGIT:
                key = mixed(key, END)
            start, last_kind = n_letters, kind
            while _kind(wide(text[at])) == kind:
                byte = wide(text[at])
                if 65 <= byte <= 90:
                    has_upper, byte = True, byte + 32
                    has_inner_upper |= n_letters > start
                else:
                    has_lower |= kind == _LETTER
                key, letters[n_letters] = mixed(key, byte), byte
                at, n_letters = at + 1, n_letters + 1
            n_letters, word = _stem(letters, start, n_letters), _SEED
            for i in range(start, n_letters):
                word = mixed(word, wide(letters[i]))
            word_keys[n_words] = mixed(word, 0) & 0x7FFFFFFF
            n_words += 1
            letter_offsets[n_words] = n_letters
        at += 1
        keys[name], word_offsets[name + 1] = mixed(key, 0) & ((1 << KEY_BITS) - 1), n_words
        if not has_upper or not has_lower:
            cases[name] = UPPER_CASE if has_upper else LOWER_CASE
        else:
            cases[name] = MIXED_CASE if has_inner_upper else TITLE_CASE
    return Names(
        keys, cases, word_offsets, word_keys[:n_words], letter_offsets[: n_words + 1], letters
    )
