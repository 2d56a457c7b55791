"""`srl-ner count`."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Annotated, Any

from typer import Argument, Option

from ..display.actor import check_actor
from ..display.chart import draw_chart
from ..display.graph import MOST_EDGES
from ..display.graphml import Link, graphml
from ..display.html import HtmlRenderer
from ..display.terminal import print_rows
from ..formats.text import plain_suffix
from ..tables.counting.actors import rows_about
from ..tables.counting.columns import split_names
from ..tables.counting.counts import RATES, ROWS, Result, count_rows, default_columns
from ..tables.counting.files import MEMORY, Tables, open_tables
from ..tables.counting.pairs import are_relations, count_pairs
from ..tables.counting.results import fetch, write_table
from . import options
from .inputs import expand
from .output_formats import CSV, GRAPHML, PARQUET, TSV
from .outputs import is_gzip, is_stdout, open_output

_SCREEN, _SVG, _HTML = "table", "svg", "html"
_CONTAINERS = {".csv": CSV, ".tsv": TSV, ".tab": TSV, ".parquet": PARQUET, ".pq": PARQUET}
_BY_SUFFIX = _CONTAINERS | {".txt": _SCREEN, ".svg": _SVG, ".graphml": GRAPHML, ".html": _HTML}
_TOP, _TOP_IN_GROUPS = 20, 6
_UNITS = {ROWS: "rows per 1,000 of the group's", "documents": "percent of the group's documents"}
_EMPTY = "(empty)"

_Format: Any = options.choices(*dict.fromkeys(_BY_SUFFIX.values()))
_Measure: Any = options.choices(*RATES)


def count(
    paths: Annotated[
        list[Path],
        Argument(metavar="TABLE", help="CSV, TSV or Parquet from annotate, or folders of shards."),
    ],
    by: Annotated[
        list[str] | None,
        Option(
            metavar="COLUMN,COLUMN",
            help="What to count. who and whom are the name, or else the term, and never a pronoun. "
            "A column may end in :year, :decade, :month or :lower. Repeatable. By default "
            "who,sense,whom for statements, who for quotations, and pairs for relations.",
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        Option(
            metavar="CONDITION",
            help="Keep the rows where it holds: is_fact, 'not negated', 'sense=cut.02|raise.01', "
            "'year>=2000', or with a regular expression sentence~tax. Repeatable.",
        ),
    ] = None,
    compare: Annotated[
        str | None, Option(metavar="COLUMN", help="Give rates for each of its groups or years.")
    ] = None,
    top: Annotated[
        int | None,
        Option(
            min=0,
            help=f"Keep so many of the commonest, or with 0 all. By default {_TOP} on the screen "
            f"and in a chart, {_TOP_IN_GROUPS} with --compare, and otherwise all.",
        ),
    ] = None,
    measure: Annotated[_Measure, Option(help="What a chart draws.")] = ROWS,
    title: Annotated[str | None, Option(help="A chart's title.")] = None,
    actor: options.Actor = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help=f"A file: {', '.join(_BY_SUFFIX)}.")
    ] = None,
    format: Annotated[
        _Format | None, Option("--format", "-f", help="By default that of the output's suffix.")
    ] = None,
    memory: Annotated[
        int, Option(min=100, help="MB to count in. The rest goes to the temporary folder.")
    ] = MEMORY,
) -> None:
    """Count the rows of tables, compare groups, and draw a chart, a graph or an actor's page."""
    chosen, where = _format_of(output, format, actor), where or []
    if actor is not None and (by or compare):
        raise ValueError("--actor draws a page of its own, which takes no --by or --compare.")
    files = expand(paths, lambda path: plain_suffix(path) in _CONTAINERS, output)
    with open_tables(files, memory) as tables, open_output(output) as file:
        if actor is not None:
            page, actor = HtmlRenderer(), check_actor(actor)
            most = MOST_EDGES if top is None else top or sys.maxsize
            body = page.actor(rows_about(tables, actor, where), actor, most)
            file.write((page.start() + body + page.end()).encode())
            return
        if top is None and (compare or chosen in (_SCREEN, _SVG)):
            top = _TOP_IN_GROUPS if compare else _TOP
        if are_relations(tables) and not (by or compare):
            result = count_pairs(tables, where, top)
        else:
            names = split_names(tables, by) if by else [] if compare else default_columns(tables)
            result = count_rows(tables, names, where, compare, top)
        if chosen == _SVG:
            file.write(_chart(tables, result, str(measure), title, where).encode())
        else:
            _write(tables, result, file, chosen, output)


def _format_of(output: Path | None, named: str | None, actor: str | None) -> str:
    suffix = plain_suffix(output) if output and not is_stdout(output) else None
    if not named and suffix is not None and suffix not in _BY_SUFFIX:
        raise ValueError(f"{output}: count writes {', '.join(_BY_SUFFIX)}. Or name a --format.")
    chosen = str(named or _BY_SUFFIX.get(suffix or "", _SCREEN if actor is None else _HTML))
    if (chosen == _HTML) != (actor is not None):
        raise ValueError("--actor and a .html output go together. A chart is a .svg file.")
    if is_gzip(output) and chosen not in (CSV, TSV):
        raise ValueError(f"{output}: only CSV and TSV are compressed.")
    if chosen == PARQUET and is_stdout(output) and sys.stdout.isatty():
        raise ValueError("Parquet is binary. Name a file with --output.")
    return chosen


def _write(
    tables: Tables, result: Result, file: IO[bytes], format: str, output: Path | None
) -> None:
    if format == GRAPHML:
        file.writelines(piece.encode() for piece in graphml(_links(tables, result)))
    elif format == _SCREEN:
        print_rows(
            list(fetch(tables, result.query)), file, is_stdout(output) and sys.stdout.isatty()
        )
    else:
        write_table(tables, result.query, file, format, compress=is_gzip(output))


def _links(tables: Tables, result: Result) -> Iterator[Link]:
    """From the first column to the last. Those between are the edge's label."""
    if len(result.keys) < 2:
        raise ValueError("A graph joins the first column of --by to the last, so it needs two.")
    first, *between, last = result.keys
    for row in fetch(tables, result.query):
        source, target, weight = row.pop(first), row.pop(last), row.get(ROWS, 1)
        if source is not None and target is not None and weight:
            label = " ".join(filter(None, map(row.get, between))) or None
            yield Link(source, target, weight, {"label": label, **row})


def _chart(
    tables: Tables, result: Result, measure: str, title: str | None, where: Sequence[str]
) -> str:
    """Rows without a group have no place on a chart's axis."""
    series: dict[tuple[Any, ...], list[float]] = {}
    groups: dict[str, None] = {}
    for row in fetch(tables, result.query):
        if (group := row[result.group] if result.group else "") is not None:
            value = row[RATES[measure] if result.group else measure]
            series.setdefault(tuple(map(row.get, result.keys)), []).append(value)
            groups[group] = None
    conditions = " and ".join(where)
    ranked = sorted(series.items(), key=lambda item: 0 if result.group else -item[1][0])
    labelled = {
        " · ".join(key or _EMPTY for key in keys) or conditions or "all": v for keys, v in ranked
    }
    heading = ", ".join(result.keys) or "Rows"
    heading += f" by {result.group}" if result.group else ""
    unit = (_UNITS[measure] if result.group else measure) + f", where {conditions}" * bool(where)
    return draw_chart(labelled, list(groups), title or heading, unit)
