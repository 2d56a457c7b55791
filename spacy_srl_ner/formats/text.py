"""Where every reader gets its lines, and the error that they all raise.

This is the one place that opens, decompresses and decodes input.
"""

import bz2
import codecs
import gzip
import io
import json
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
    b"{\\rtf": "an RTF document",
    b"PAR1\x15": "Parquet",
    b"ARROW1\0": "an Arrow file",
    b"SQLite format 3\0": "an SQLite database",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"\x89PNG": "a PNG picture",
    b"\xff\xd8\xff": "a JPEG picture",
    b"GIF89a": "a GIF picture",
}
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
# Runs of high bytes are another script, and the rest is UTF-8 with a stray byte in the same line.
_NOT_WESTERN = re.compile(
    rb"[\xc0-\xff]{4}|[\x80-\xff]{6}|[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2}|\xf0\x9f"
)
_SURROGATE = re.compile("[\ud800-\udfff]")
_OPENING_MARKS = re.compile("^\ufeff+", re.MULTILINE)
_DECLARATION = re.compile(rb"<(?:\?xml[^>]*encoding|meta[^>]*charset)\s*=\s*[\"']?([\w-]+)", re.I)
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile)
_CHUNK = 1 << 16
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
    return split_lines(unchecked_chunks(path, encoding), longest)


def unchecked_chunks(
    path: str | Path, encoding: str | None = None, *, keep_line_ends: bool = False
) -> Iterator[str]:
    """The text in pieces of a bounded size, for formats in which one line may be the whole file."""
    number = 1
    has_warned = False
    try:
        with ExitStack() as stack:
            file = _open(path, stack)
            known = _detect(path, file.peek(1024)[:1024], encoding)
            for chunk in _whole_lines(_decode(path, file, known or "utf-8", keep_line_ends)):
                if known is None and not chunk.isascii() and _SURROGATE.search(chunk):
                    lines = chunk.split("\n")
                    western = list(map(_as_western, lines))
                    if any(western) and not has_warned:
                        _logger.warning(
                            "%s: not UTF-8, so read as Windows-1252. If that is wrong, name the "
                            "encoding with --encoding.",
                            place(path, number + list(map(bool, western)).index(True)),
                        )
                        has_warned = True
                    chunk = "\n".join(new or old for new, old in zip(western, lines, strict=True))
                # Files that were joined have a byte-order mark at each seam.
                yield _OPENING_MARKS.sub("", chunk) if "\ufeff" in chunk else chunk
                number += chunk.count("\n")
    except _DAMAGE as error:
        cause = f"the compressed data is damaged or cut short ({error})"
        raise FormatError(path, number, cause) from None
    except UnicodeError as error:
        raise FormatError(path, number, f"cannot be read as {encoding} ({error})") from None


def split_lines(chunks: Iterable[str], longest: int | None = None) -> Iterator[tuple[int, str]]:
    limit = None if longest is None else longest + 1
    held: list[str] = []
    number, n_held = 1, 0
    for chunk in chunks:
        *ended, rest = chunk.split("\n")
        for line in ended:
            if held:
                line, held, n_held = "".join([*held, line]), [], 0
            yield number, line[:limit]
            number += 1
        if rest and (limit is None or n_held < limit):
            held.append(rest)
            n_held += len(rest)
    if held:
        yield number, "".join(held)[:limit]


def peek(chunks: Iterator[str], size: int) -> tuple[str, Iterator[str]]:
    """The first `size` characters, and all the chunks again. An error waits for its turn."""
    seen: list[str] = []
    failure = None
    try:
        while sum(map(len, seen)) < size and (chunk := next(chunks, None)) is not None:
            seen.append(chunk)
    except FormatError as error:
        if not seen:
            raise
        failure = error

    def again() -> Iterator[str]:
        yield from seen
        if failure:
            raise failure
        yield from chunks

    return "".join(seen)[:size], again()


def whole_text(chunks: Iterable[str], longest: int) -> str | None:
    """All the text, or None as soon as it passes `longest` characters."""
    held = []
    for chunk in chunks:
        held.append(chunk)
        if (longest := longest - len(chunk)) < 0:
            return None
    return "".join(held)


def load_json(path: str | Path, first_line: int, text: str) -> Any:
    try:
        # pandas and Python write NaN, which JSON lacks.
        return json.loads(text, strict=False, parse_constant=lambda _: None)
    except json.JSONDecodeError as error:
        cause = f"not valid JSON: {error.msg.removesuffix(' at')} at column {error.colno}"
        raise FormatError(path, first_line + error.lineno - 1, cause) from None
    except (RecursionError, ValueError):
        raise FormatError(path, first_line, "this JSON is too deep, or a number too long") from None


def plain_suffix(path: str | Path) -> str:
    """The suffix in lower case, less that of any compression."""
    path = Path(path)
    return (
        path.with_suffix("") if path.suffix.lower() in COMPRESSED_SUFFIXES else path
    ).suffix.lower()


def source_field(path: str) -> dict[str, Any]:
    """What a record that is a whole file says of its origin."""
    # A file name need not be valid in any encoding.
    return {} if path == STDIN else {"source": path.encode(errors="replace").decode()}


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


def _open(path: str | Path, stack: ExitStack) -> Any:
    """The bytes, decompressed."""
    raw: Any = stack.enter_context(_open_bytes(path))
    if not hasattr(raw, "peek"):
        raw = io.BufferedReader(raw)
        stack.callback(raw.detach)  # standard input stays open
    for magic, decompress in _DECOMPRESSORS.items():
        if re.match(magic, raw.peek(16)):
            return stack.enter_context(decompress(raw))
    return raw


def _decode(path: str | Path, file: Any, encoding: str, keep_line_ends: bool) -> Iterator[str]:
    if not _is_text_encoding(encoding):
        raise FormatError(path, None, f"'{encoding}' is not a known text encoding")
    decoder = io.IncrementalNewlineDecoder(
        codecs.getincrementaldecoder(encoding)(_MARK_BYTES), translate=not keep_line_ends
    )
    while data := file.read1(_CHUNK):
        yield decoder.decode(data)
    yield decoder.decode(b"", final=True)


def _whole_lines(pieces: Iterable[str]) -> Iterator[str]:
    """The same text, cut at line ends unless a line is very long."""
    held = ""
    try:
        for piece in pieces:
            held += piece
            if end := held.rfind("\n") + 1 or (len(held) if len(held) > 16 * _CHUNK else 0):
                yield held[:end]
                held = held[end:]
    except _DAMAGE:
        if held:
            yield held
        raise
    if held:
        yield held


def _is_text_encoding(name: str) -> bool:
    try:
        io.TextIOWrapper(io.BytesIO(), name)
    except LookupError:
        return False
    return True


def _open_bytes(path: str | Path) -> AbstractContextManager[Any]:
    return nullcontext(sys.stdin.buffer) if str(path) == STDIN else Path(path).open("rb")


def _detect(path: str | Path, start: bytes, encoding: str | None) -> str | None:
    for mark, name in _MARKS.items():
        if start.startswith(mark):
            return name
    for magic, kind in _NOT_TEXT.items():
        if start.startswith(magic):
            raise FormatError(path, None, f"this is {kind}, not text. Save it as text or CSV")
    if start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start[:257]:
        raise FormatError(path, None, "this is a tar archive, not text. Unpack it")
    if encoding and encoding.lower().replace("-", "").replace("_", "") != "utf16":
        return encoding
    # In UTF-16, every other byte of Latin text is zero.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 8, 4 * min(even, odd)) or encoding:
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(_CONTROL_BYTES.findall(start)) > 4 + len(start) // 50:
        raise FormatError(path, None, "this is binary data, or text that needs --encoding")
    return _declared_encoding(start)


def _declared_encoding(start: bytes) -> str | None:
    """That of an XML declaration or an HTML meta tag. UTF-8 is often claimed in error."""
    found = _DECLARATION.search(start) if start.lstrip().startswith(b"<") else None
    if not found or not _is_text_encoding(name := found[1].decode()):
        return None
    name = codecs.lookup(name).name
    if name.startswith(("utf", "ascii")):
        return None
    return "cp1252" if name == "iso8859-1" else name  # as browsers read it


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
