"""Rows and documents for each combination of some columns' values, and their rates in groups.

No aggregate holds a string, as DuckDB could not spill that. So a first pass finds only the hash of
each combination's best row, and a second fetches its sentence.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..rows import free_names
from .columns import WHO, WHOM, column, condition, is_of_records
from .files import Tables, identifier

ROWS, DOCUMENTS = "rows", "documents"
RATES = {ROWS: "per_1000_rows", DOCUMENTS: "percent_of_documents"}
EXAMPLES = ["example_id", "example"]
_DEFAULT_COLUMNS = {
    "agent_term": [WHO, "sense", WHOM],
    "speaker_term": [WHO],
    "entity": ["label", "entity"],
    "role": ["sense", "role", "head"],
}


class Result(NamedTuple):
    """A query whose first columns are the `keys`, and then in a comparison the `group`."""

    query: str
    keys: Sequence[str]
    group: str | None = None


def default_columns(tables: Tables) -> list[str]:
    for telling, names in _DEFAULT_COLUMNS.items():
        if tables.ours(telling):
            return names
    raise ValueError(f"Name columns with --by. All the files have: {', '.join(tables.columns)}.")


def count_rows(
    tables: Tables,
    by: Sequence[str],
    where: Sequence[str] = (),
    compare: str | None = None,
    top: int | None = None,
) -> Result:
    """The commonest first. `top` limits the combinations of `by`."""
    own = [f"k{number}" for number in range(len(by))] or ["k0"]
    keys = ", ".join([*own, "grouped"])
    _keep(tables, by, where, compare)
    tables.connection.execute(f"""CREATE OR REPLACE TEMP TABLE tally AS
        SELECT {keys}, sum(n)::BIGINT AS n, count(*) AS d, hash({keys}, max(merit)) AS best
        FROM (SELECT {keys}, count(*) AS n, max(merit) AS merit FROM kept GROUP BY {keys}, document)
        GROUP BY {keys}""")
    limit = f"ORDER BY total DESC, {', '.join(own)} LIMIT {top}" if top else ""
    if compare:
        shown, order = _in_groups(tables, own, where, compare, limit)
    else:
        shown, order = f"SELECT *, n AS total FROM tally {limit}", ""
    measures = {ROWS: "n", DOCUMENTS: "d"}
    if compare:
        measures[RATES[ROWS]] = "round(1000 * n / all_n, 3)"
        measures[RATES[DOCUMENTS]] = "round(100 * d / all_d, 2)"
        measures |= {"group_rows": "all_n", "group_documents": "all_d"}
    measures |= {name: name for name in EXAMPLES}
    names = free_names([*by, *filter(None, [compare])], measures)
    cells = dict(zip(names, [*own[: len(by)], "grouped"], strict=False)) | measures
    query = f"""WITH shown AS NOT MATERIALIZED ({shown}), examples AS (
            SELECT DISTINCT hash({keys}, merit) AS best, example, example_id FROM kept
            WHERE hash({keys}, merit) IN (SELECT best FROM shown))
        SELECT {", ".join(f"{cell} AS {identifier(name)}" for name, cell in cells.items())}
        FROM (SELECT * FROM shown LEFT JOIN examples USING (best)) AS found
        ORDER BY found.total DESC, {", ".join(f"found.{key}" for key in own)}{order}"""
    return Result(query, names[: len(by)], names[-1] if compare else None)


def _keep(tables: Tables, by: Sequence[str], where: Sequence[str], compare: str | None) -> None:
    """The view `kept`. A row without a `who` or a `whom` has nobody to count it for."""
    cells = [column(tables, name) for name in by] or ["''"]
    tests = [condition(tables, text) for text in where]
    tests += [f"{column(tables, name)} IS NOT NULL" for name in by if name in (WHO, WHOM)]
    quoted = "content" if tables.ours("speaker_term") else "sentence"
    example, name = tables.own_cell(quoted if tables.ours(quoted) else "evidence"), tables.id_cell
    score = f"least(greatest(coalesce(try_cast({tables.own_cell('score')} AS DOUBLE), 0), 0), 1)"
    tables.connection.execute(f"""CREATE OR REPLACE TEMP VIEW kept AS
        SELECT {", ".join(f"{cell} AS k{number}" for number, cell in enumerate(cells))},
            {column(tables, compare) if compare else "true"} AS grouped,
            {tables.document} AS document, {example} AS example, {name} AS example_id,
            (round({score} * 100)::UBIGINT << 56) + (hash({example}, {name}) >> 8) AS merit
        FROM {tables.relation} WHERE {_all_of(tests)}""")


def _in_groups(
    tables: Tables, own: Sequence[str], where: Sequence[str], compare: str, limit: str
) -> tuple[str, str]:
    """Each combination in every group, if only with 0, and the order of the groups. A rate is of
    the records that `where` chooses, with all their rows."""
    tests = [condition(tables, text) for text in where if is_of_records(tables, text, compare)]
    tables.connection.execute(f"""CREATE OR REPLACE TEMP TABLE sizes AS
        SELECT grouped, sum(n)::BIGINT AS all_n, count(*) AS all_d FROM (
            SELECT {column(tables, compare)} AS grouped, count(*) AS n FROM {tables.relation}
            WHERE {_all_of(tests)} GROUP BY 1, {tables.document})
        GROUP BY grouped""")
    keys = ", ".join(own)
    pairs = [*((f"tops.{key}", key) for key in own), ("sizes.grouped", "grouped")]
    shown = f"""SELECT tops.*, sizes.*, coalesce(n, 0) AS n, coalesce(d, 0) AS d, best
        FROM (SELECT {keys}, sum(n) AS total FROM tally GROUP BY {keys} {limit}) AS tops
        CROSS JOIN sizes LEFT JOIN tally
        ON {" AND ".join(f"{left} IS NOT DISTINCT FROM tally.{key}" for left, key in pairs)}"""
    return shown, ", try_cast(found.grouped AS DOUBLE), found.grouped"


def _all_of(tests: Sequence[str]) -> str:
    return " AND ".join(f"({test})" for test in tests) or "true"
