"""Files with a row for each word and a blank line after each sentence."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..text import Block, FormatError, OnError, check_decoded, split_blocks, unchecked_lines
from .sentence import Sentence

NO_WORDS = (
    "this is a stand-off file, with no words. Merge it with its Universal Dependencies treebank "
    "first, as merge_ud_up.py of Universal Propositions does"
)

_COLUMN_NAMES = re.compile(r"#[\s;]*global\.columns[\s;]*=(.*)")
_BLANKS = re.compile(r"[ \t]+")
_NEW_DOCUMENT = re.compile(
    r"-DOCSTART-.*|#\s*newdoc(?:\s+id\s*=\s*(.*))?|#begin document(?: \((.*)\);.*|.*)"
)
_BRACKET_CELL = re.compile(r"(\([^()*]+)*\*([^()*]*\))*")
_ROWS_WITH_TABS = 10  # the layouts whose words may hold blanks have at least so many columns


@dataclass
class Table:
    """One sentence's cells, with the line number of each row."""

    path: str | Path
    lines: list[int]
    rows: list[list[str]]
    comments: list[str]
    names: Sequence[str] = ()  # of the columns, where the file declares them

    def error(self, row: int, cause: str) -> FormatError:
        return FormatError(self.path, self.lines[row], cause)

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.rows]

    def layer(self, index: int, blank: str = "_") -> list[str] | None:
        """A column with "" for its blank cells, or None if all are blank."""
        values = ["" if cell == blank else cell for cell in self.column(index)]
        return values if any(values) else None

    def width(self, at_least: int) -> int:
        """The number of columns, which all rows must share."""
        usual = Counter(map(len, self.rows)).most_common(1)[0][0]
        for i, row in enumerate(self.rows):
            if len(row) < at_least and usual < at_least:
                raise self.error(i, f"expected at least {at_least} columns, found {len(row)}")
            if len(row) != usual:
                raise self.error(i, f"expected {usual} columns, found {len(row)}")
        return usual

    def role_columns(self, start: int, end: int, predicates: Sequence[int]) -> list[list[str]]:
        """The columns from `start` to `end`, which must be one for each predicate."""
        if end - start != len(predicates):
            raise self.error(
                0,
                f"this sentence has {len(predicates)} predicate(s) but {end - start} column(s) "
                "of arguments",
            )
        return [self.column(index) for index in range(start, end)]

    def check_numbering(self, index: int, first: int) -> None:
        for i, cell in enumerate(self.column(index)):
            if cell != str(first + i):
                raise self.error(
                    i,
                    f"expected word number {first + i}, found '{cell}'. Is a line missing, or a "
                    "blank line misplaced?",
                )

    def dependencies(self, head: int, label: int) -> tuple[list[int] | None, list[str] | None]:
        """The heads and labels in these two columns, or None twice if there is no parse."""
        if self.layer(head) is None:
            return None, None
        heads = []
        for i, cell in enumerate(self.column(head)):
            if not (cell.isdecimal() and len(cell) < 10 and int(cell) <= len(self.rows)):
                raise self.error(i, f"the head '{cell}' is not a number from 0 to {len(self.rows)}")
            heads.append(int(cell) - 1)
        rooted = {-1}
        for word in range(len(heads)):
            path = set()
            while word not in rooted:
                if word in path:
                    raise self.error(word, "this word's heads form a cycle")
                path.add(word)
                word = heads[word]
            rooted |= path
        labels = ["dep" if cell == "_" else cell for cell in self.column(label)]
        return (
            [i if head < 0 else head for i, head in enumerate(heads)],
            ["ROOT" if head < 0 else label for head, label in zip(heads, labels, strict=True)],
        )


def read_sentences(
    path: str | Path, parse: Callable[[Table], Sentence], encoding: str | None, on_error: OnError
) -> Iterator[Sentence]:
    """The sentences that `parse` makes of a file's tables, with the starts of documents."""
    document = None
    opens_paragraph = False
    for table in read_tables(path, encoding, on_error):
        for comment in table.comments:
            if match := _NEW_DOCUMENT.fullmatch(comment):
                document = match[1] or match[2] or ""
            opens_paragraph |= comment.startswith("# newpar")
        if not table.rows:
            continue
        try:
            for number, row in zip(table.lines, table.rows, strict=True):
                check_decoded(path, number, "".join(row))
            check_decoded(path, table.lines[0], document or "")
            sentence = parse(table)
        except FormatError as error:
            on_error(error)
            continue
        sentence.opens_document, sentence.opens_paragraph = document, opens_paragraph
        document, opens_paragraph = None, False
        yield sentence


def read_tables(path: str | Path, encoding: str | None, on_error: OnError) -> Iterator[Table]:
    """The file's tables. One that holds only comments has no rows."""
    names: Sequence[str] = ()
    try:
        for block in split_blocks(_tidy(unchecked_lines(path, encoding))):
            comments = [line.rstrip(";") for _, line in block if _is_comment(line)]
            body = [(number, line) for number, line in block if not _is_comment(line)]
            for number, line in block:
                if line.startswith("#") and (declared := _COLUMN_NAMES.fullmatch(line)):
                    names = re.findall(r"[^\s;\"]+", declared[1].upper())
                    if "FORM" not in names:
                        raise FormatError(path, number, NO_WORDS)
            yield Table(path, [number for number, _ in body], _split(body), comments, names)
    except FormatError as error:
        on_error(error)


def format_table(columns: Sequence[Sequence[str]], *, allow_blanks: bool = False) -> str:
    """Tab-separated rows and a blank line. White space inside a cell becomes " " or "_"."""
    glue = " " if allow_blanks else "_"
    rows = (
        "\t".join(glue.join(cell.split()) or "_" for cell in row)
        for row in zip(*columns, strict=True)
    )
    return "\n".join(rows) + "\n\n"


def _tidy(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, line in lines:
        line = line.strip(" \t")
        if line.startswith(("-DOCSTART-", "#begin document")):
            yield number, ""  # these end a sentence even without a blank line
        # A spreadsheet saves a blank line as a row of empty cells.
        yield number, line if line.strip(";") else ""


def _is_comment(line: str) -> bool:
    if not line.startswith("#"):
        return line.startswith("-DOCSTART-")
    # In CoNLL-2004 and 2005 the word comes first, and it may be "#".
    cells = re.split(r"[ \t;]+", line.rstrip(";"))
    is_row = len(cells) > 1 and (cells[-1] == "-" or _BRACKET_CELL.fullmatch(cells[-1]))
    return not is_row or bool(re.match(r"# [\w:.-]+( id)?( =|:) ", line))


def _split(block: Block) -> list[list[str]]:
    lines = [line for _, line in block]
    if all("\t" not in line and ";" in line for line in lines) and not all(
        " " in line for line in lines
    ):
        return [_between_semicolons(line) for line in lines]
    if any(_has_tabs_alone(line) for line in lines):
        return [_between_tabs(line) if "\t" in line else _BLANKS.split(line) for line in lines]
    return [_BLANKS.split(line) for line in lines]


def _has_tabs_alone(line: str) -> bool:
    return line.count("\t") >= _ROWS_WITH_TABS - 1 and "  " not in line


def _between_tabs(line: str) -> list[str]:
    return [cell.strip(" ") or "_" for cell in line.split("\t")]


def _between_semicolons(line: str) -> list[str]:
    try:
        cells = next(csv.reader([line.rstrip(";")], delimiter=";", strict=True))
    except csv.Error:
        cells = line.rstrip(";").split(";")
    return [cell.strip(" ") or "_" for cell in cells]
