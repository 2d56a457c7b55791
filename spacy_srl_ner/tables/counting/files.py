"""Tables that `annotate` wrote, as one relation. Every cell is text, and an empty one is NULL."""

import csv
import gzip
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from ...formats.records.tables import FORMULA
from ..rows import OUR_PREFIX

MEMORY = 1024  # MB for DuckDB. Python and the files' buffers come on top.
_LONGEST_ROW = 4_000_000  # bytes
_SHARD = re.compile(r"part-\d{6}-")
_ESCAPED = f"^'{FORMULA}"


class _Shape(NamedTuple):
    names: tuple[str, ...]
    delimiter: str | None  # None for Parquet
    is_gzip: bool
    run: int  # the files of one run share their numbering of records


def literal(value: object) -> str:
    return "'" + str(value).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@contextmanager
def open_tables(files: Sequence[Path], memory: int = MEMORY) -> Iterator["Tables"]:
    """DuckDB's errors come out as ValueError."""
    import duckdb

    with TemporaryDirectory(prefix="srl-ner-") as scratch:
        settings: dict[str, Any] = {
            "memory_limit": f"{memory}MiB",
            "temp_directory": scratch,
            "preserve_insertion_order": False,
            "autoinstall_known_extensions": False,
        }
        try:
            with duckdb.connect(config=settings) as connection:
                (cores,) = connection.execute("SELECT current_setting('threads')").fetchall()[0]
                connection.execute(f"SET threads = {max(min(cores, memory // 250), 1)}")
                connection.execute("SET enable_progress_bar = false")
                yield Tables(connection, Path(scratch), _by_shape(connection, files))
        except duckdb.OutOfMemoryException:
            raise ValueError(f"{memory} MB is too little for this. Raise --memory.") from None
        except duckdb.Error as error:
            raise ValueError(_cause(error)) from None


class Tables:
    def __init__(self, connection: Any, scratch: Path, files: Mapping[_Shape, Sequence[Path]]):
        self.connection, self.scratch, self._files = connection, scratch, files

    def __bool__(self) -> bool:
        return bool(self._files)

    @property
    def columns(self) -> list[str]:
        """Those that every file has."""
        first = next(iter(self._files)).names
        return [name for name in first if all(name in shape.names for shape in self._files)]

    def ours(self, name: str) -> str | None:
        """A column of ours, which has a prefix where a record had a field of its name."""
        return next((own for own in (OUR_PREFIX + name, name) if own in self.columns), None)

    def having(self, name: str) -> "Tables":
        """The files that have this column of ours."""
        files = {shape: own for shape, own in self._files.items() if name in shape.names}
        return Tables(self.connection, self.scratch, files)

    def cell(self, name: str) -> str:
        """SQL for a column of `relation`."""
        if name in self.columns:
            return f"c{self.columns.index(name)}"
        lacking, files = next(each for each in self._files.items() if name not in each[0].names)
        close = get_close_matches(name, lacking.names, 1)
        raise ValueError(
            f"{files[0]} has no column {name!r}.{f' Did you mean {close[0]!r}?' if close else ''} "
            f"It has: {', '.join(lacking.names)}."
        )

    def own_cell(self, name: str) -> str:
        """NULL where the files lack it, as those of an older release may."""
        return self.cell(own) if (own := self.ours(name)) else "NULL::VARCHAR"

    @property
    def id_cell(self) -> str:
        return self.cell(next((name for name in self.columns if name.lower() == "id"), "id"))

    @property
    def title_cell(self) -> str:
        """What names a record: its id, or its file where the id is only a number."""
        is_ours = self.ours("agent_term") and self.ours("source") == "source" and self.ours("kind")
        source = self.cell("source") if "source" in self.columns and not is_ours else "NULL"
        return f"coalesce(CASE WHEN {_is_a_place(self.id_cell)} THEN {source} END, {self.id_cell})"

    @property
    def document(self) -> str:
        """A number for each record. An id that is a bare number may be its place in one run."""
        name, pmid = self.id_cell, self.own_cell("pmid")
        if len({shape.run for shape in self._files}) == 1:
            return f"hash({name})"
        is_place = f"{pmid} IS NULL AND {_is_a_place(name)}"
        return f"hash(CASE WHEN {is_place} THEN run || ':' || {name} ELSE {name} END)"

    @property
    def relation(self) -> str:
        return f"({' UNION ALL '.join(map(self._select, self._files))})"

    def _select(self, shape: _Shape) -> str:
        paths = f"[{', '.join(map(_path, self._files[shape]))}]"
        own = [f"f{number}" for number in range(len(shape.names))]
        cells = [own[shape.names.index(name)] for name in self.columns]
        if shape.delimiter is None:
            source = f"read_parquet({paths}, hive_partitioning = false) AS t({', '.join(own)})"
            cells = [f"nullif({cell}::VARCHAR, '')" for cell in cells]
        else:
            source = f"""read_csv({paths}, columns = {dict.fromkeys(own, "VARCHAR")}, header = true,
                auto_detect = false, delim = {literal(shape.delimiter)}, quote = '"', escape = '"',
                compression = '{"gzip" if shape.is_gzip else "none"}', hive_partitioning = false,
                max_line_size = {_LONGEST_ROW}, buffer_size = {2 * _LONGEST_ROW})"""
            cells = [
                f"CASE WHEN starts_with({cell}, '''') THEN "
                f"regexp_replace({cell}, {literal(_ESCAPED)}, '\\1') ELSE {cell} END"
                for cell in cells
            ]
        named = "".join(f", {cell} AS c{number}" for number, cell in enumerate(cells))
        return f"SELECT {shape.run} AS run{named} FROM {source}"


def _is_a_place(cell: str) -> str:
    return f"regexp_full_match({cell}, '[1-9][0-9]*')"


def _by_shape(connection: Any, files: Sequence[Path]) -> dict[_Shape, list[Path]]:
    found, runs = defaultdict(list), dict[Path, int]()
    for file in dict.fromkeys(files):
        run = runs.setdefault(file.parent if _SHARD.match(file.name) else file, len(runs))
        found[_Shape(*_header(connection, file), run)].append(file)
    return found


def _header(connection: Any, file: Path) -> tuple[tuple[str, ...], str | None, bool]:
    if not file.is_file():
        raise ValueError(f"{file} is no file, and counting reads its tables more than once.")
    with file.open("rb") as opened:
        start = opened.read(4)
    if start == b"PAR1":
        query = f"DESCRIBE FROM read_parquet({_path(file)}, hive_partitioning = false)"
        return tuple(row[0] for row in connection.execute(query).fetchall()), None, False
    is_gzip = start.startswith(b"\x1f\x8b")
    try:
        with (gzip.open if is_gzip else open)(file, "rb") as opened:
            line = opened.readline(_LONGEST_ROW).decode("utf-8-sig")
        delimiter = max(",\t;", key=line.count)
        names = tuple(next(csv.reader([line], delimiter=delimiter)))
    except (UnicodeError, EOFError, csv.Error):
        raise ValueError(
            f"{file} is neither Parquet nor a whole CSV or TSV file in UTF-8."
        ) from None
    if len(names) < 2 or line.startswith(("{", "[", "<")):
        raise ValueError(
            f"{file} has no header of a table. Write one with srl-ner annotate --format statements."
        )
    return names, delimiter, is_gzip


def _path(file: Path) -> str:
    """DuckDB would take these characters for a pattern."""
    return literal(re.sub(r"[*?\[]", r"[\g<0>]", str(file.resolve())))


def _cause(error: Exception) -> str:
    """Without the advice on DuckDB's own options, and the query."""
    message = str(error)
    file = re.search(r"^\s*file = (.*)", message, re.MULTILINE)
    lines = re.split(r"\nPossible|\nLINE \d|\n\n", message)[0].splitlines()
    return (f"{file[1]}: " if file else "") + " ".join(line[:200] for line in lines[:4])
