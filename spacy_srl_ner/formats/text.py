"""Where every reader gets its lines, and the error that they all raise.

This is the one place that opens, decompresses and decodes input.
"""

import bz2
import codecs
import gzip
import io
import logging
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, nullcontext
from pathlib import Path
from typing import Any

STDIN = "-"
COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz")

Block = list[tuple[int, str]]

_logger = logging.getLogger("spacy_srl_ner")

_DECOMPRESSORS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a ZIP archive, or a workbook or document in one",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"%PDF-": "a PDF",
}
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
# Runs of high bytes are another script, and the rest is UTF-8 with a stray byte in the same line.
_NOT_WESTERN = re.compile(
    rb"[\xc0-\xff]{4}|[\x80-\xff]{6}|[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2}|\xf0\x9f"
)
_SURROGATE = re.compile("[\ud800-\udfff]")
_MARK_BYTES = "spacy_srl_ner.mark_bytes"


class FormatError(ValueError):
    """A malformed file. The message gives the file, the line and the cause."""

    def __init__(self, path: str | Path, line: int | None, cause: str):
        super().__init__(path, line, cause)
        self.path, self.line, self.cause = path, line, cause

    def __str__(self) -> str:
        return f"{place(self.path, self.line)}: {self.cause}"


OnError = Callable[[FormatError], None]


def stop(error: FormatError) -> None:
    """The default `on_error`. Readers skip the bad record if theirs returns instead."""
    raise error


def place(path: str | Path, line: int | None) -> str:
    name = "standard input" if str(path) == STDIN else str(path)
    return name if line is None else f"{name}, line {line}"


def numbered_lines(path: str | Path, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Each line's number, from 1, and its text without the line ending.

    The file may be compressed, or "-" for standard input. A byte-order mark overrules `encoding`.
    With neither, a line that is not UTF-8 is read as Windows-1252, with one warning a file.
    """
    for number, line in unchecked_lines(path, encoding):
        check_decoded(path, number, line)
        yield number, line


def blocks(path: str | Path, encoding: str | None = None) -> Iterator[Block]:
    """The runs of numbered lines between blank lines."""
    return split_blocks(numbered_lines(path, encoding))


def split_blocks(lines: Iterable[tuple[int, str]]) -> Iterator[Block]:
    block: Block = []
    for number, line in lines:
        if line.strip():
            block.append((number, line))
        elif block:
            yield block
            block = []
    if block:
        yield block


def unchecked_lines(
    path: str | Path, encoding: str | None = None, longest: int | None = None
) -> Iterator[tuple[int, str]]:
    """As `numbered_lines`, for readers that go on after a bad record.

    Bytes that cannot be decoded stay as lone surrogates, for `check_decoded` to find. A line of
    more than `longest` characters is cut to one more than that.
    """
    number = 0
    has_warned = False
    try:
        with ExitStack() as stack:
            file, is_guess = _open(path, encoding, stack)
            for number, line in enumerate(_limited_lines(file, longest), 1):
                if is_guess and not line.isascii() and (western := _as_western(line)):
                    if not has_warned:
                        _logger.warning(
                            "%s: not UTF-8, so read as Windows-1252. If that is wrong, name the "
                            "encoding with --encoding.",
                            place(path, number),
                        )
                    line, has_warned = western, True
                # Files that were joined have a byte-order mark at each seam.
                yield number, line.lstrip("\ufeff")
    except (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile) as error:
        cause = f"the compressed data is damaged or cut short ({error})"
        raise FormatError(path, number + 1, cause) from None
    except UnicodeError as error:
        raise FormatError(path, number + 1, f"cannot be read as {encoding} ({error})") from None


def check_decoded(path: str | Path, line: int | None, text: str) -> None:
    """Raise if the text holds something that is not a character."""
    if text.isascii() or not (found := _SURROGATE.search(text)):
        return
    code = ord(found[0])
    if code >> 8 == 0xDC:
        raise FormatError(
            path,
            line,
            f"the byte 0x{code & 0xFF:02X} cannot be decoded. Save the file as UTF-8, or name its "
            "encoding with --encoding",
        )
    raise FormatError(path, line, f"U+{code:04X} is half of a surrogate pair, not a character")


def _open(path: str | Path, encoding: str | None, stack: ExitStack) -> tuple[io.TextIOBase, bool]:
    """The text, and whether UTF-8 is only a guess."""
    raw: Any = stack.enter_context(_open_bytes(path))
    if not hasattr(raw, "peek"):
        raw = io.BufferedReader(raw)
        stack.callback(raw.detach)
    for magic, decompress in _DECOMPRESSORS.items():
        if re.match(magic, raw.peek(16)):
            raw = stack.enter_context(decompress(raw))
            break
    known = _detect(path, raw.peek(1024)[:1024], encoding)
    try:
        file = io.TextIOWrapper(raw, encoding=known or "utf-8", errors=_MARK_BYTES)
    except LookupError:
        raise FormatError(path, None, f"'{encoding}' is not a known text encoding") from None
    stack.callback(lambda: file.closed or file.detach())  # standard input stays open
    return file, known is None


def _open_bytes(path: str | Path) -> AbstractContextManager[Any]:
    return nullcontext(sys.stdin.buffer) if str(path) == STDIN else Path(path).open("rb")


def _detect(path: str | Path, start: bytes, encoding: str | None) -> str | None:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    for magic, kind in _NOT_TEXT.items():
        if start.startswith(magic):
            raise FormatError(path, None, f"this is {kind}, not text. Save it as text or CSV")
    if encoding and encoding.lower().replace("-", "").replace("_", "") != "utf16":
        return encoding
    # In UTF-16, every other byte of Latin text is zero.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 8, 4 * min(even, odd)) or encoding:
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(_CONTROL_BYTES.findall(start)) > 4 + len(start) // 50:
        raise FormatError(path, None, "this is binary data, or text that needs --encoding")
    return None


def _limited_lines(file: io.TextIOBase, longest: int | None) -> Iterator[str]:
    limit = -1 if longest is None else longest + 1
    while line := file.readline(limit):
        yield line.removesuffix("\n")
        while len(line) == limit and not line.endswith("\n"):
            line = file.readline(limit)


def _as_western(line: str) -> str | None:
    """The line in Windows-1252, if it is not UTF-8 and is plausible as that."""
    if not _SURROGATE.search(line):
        return None
    data = line.encode("utf-8", "surrogateescape")
    return None if _NOT_WESTERN.search(data) else data.decode("cp1252", "surrogateescape")


def _mark_bytes(error: UnicodeError) -> tuple[str, int]:
    """Like "surrogateescape", which refuses the low bytes of broken UTF-16."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return "".join(chr(0xDC00 + byte) for byte in error.object[error.start : error.end]), error.end


codecs.register_error(_MARK_BYTES, _mark_bytes)
