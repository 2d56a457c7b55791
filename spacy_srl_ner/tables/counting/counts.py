"""Rows and documents for each combination of some columns' values, and their rates in groups.

DuckDB runs out of memory where one query has several large steps, or groups by long strings. So
each step makes a table. One pass counts hashes, and finds the hash of each combination's best row.
The second fetches those rows, with their values and sentences.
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
    _keep(tables, by, where, compare)
    best = "xor(hash(xor(hash(combination), place)), merit)"
    steps = {
        "by_document": """SELECT combination, place, count(*) AS n, max(merit) AS merit FROM kept
            GROUP BY combination, place, document""",
        "tally": """SELECT combination, place, sum(n)::BIGINT AS n, count(*) AS d,
            max(merit) AS merit FROM by_document GROUP BY combination, place""",
        **(
            {
                "tops": f"""SELECT combination FROM tally GROUP BY combination
            ORDER BY sum(n) DESC, combination LIMIT {top}"""
            }
            if top
            else {}
        ),
        "shown": f"SELECT {best} AS best, n, d FROM tally"
        + " SEMI JOIN tops USING (combination)" * bool(top),
        "found": f"""SELECT kept.* EXCLUDE (document, merit), n, d, best
            FROM kept JOIN shown ON best = {best}""",
        "ties": "SELECT best, min(rowid) AS first FROM found GROUP BY best HAVING count(*) > 1",
    }
    for name, query in steps.items():
        tables.connection.execute(f"CREATE OR REPLACE TEMP TABLE {name} AS {query}")
    tables.connection.execute(
        "DELETE FROM found USING ties WHERE found.best = ties.best AND found.rowid != first"
    )
    for name in steps.keys() - {"found"}:
        tables.connection.execute(f"DROP TABLE {name}")
    source, measures = "found", {ROWS: "n", DOCUMENTS: "d"}
    order = ["result.n DESC", *(f"result.{key}" for key in own)]
    if compare:
        source = _in_groups(tables, own, where, compare)
        order = [
            "result.total DESC",
            *order[1:],
            "try_cast(result.grouped AS DOUBLE)",
            "result.grouped",
        ]
        measures[RATES[ROWS]] = "round(1000 * n / all_n, 3)"
        measures[RATES[DOCUMENTS]] = "round(100 * d / all_d, 2)"
        measures |= {"group_rows": "all_n", "group_documents": "all_d"}
    measures |= {name: name for name in EXAMPLES}
    names = free_names([*by, *filter(None, [compare])], measures)
    cells = dict(zip(names, [*own[: len(by)], "grouped"], strict=False)) | measures
    listed = ", ".join(f"{cell} AS {identifier(name)}" for name, cell in cells.items())
    query = f"SELECT {listed} FROM {source} AS result ORDER BY {', '.join(order)}"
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
            {_hash(cells)} AS combination,
            {_hash([column(tables, compare)]) if compare else "0::UBIGINT"} AS place,
            {tables.document} AS document, {example} AS example, {name} AS example_id,
            (round({score} * 100)::UBIGINT << 56) + (hash({example}, {name}) >> 8) AS merit
        FROM {tables.relation} WHERE {_all_of(tests)}""")


def _in_groups(tables: Tables, own: Sequence[str], where: Sequence[str], compare: str) -> str:
    """Each combination in every group, if only with 0. A rate is of the records that `where`
    chooses, with all their rows."""
    tests = [condition(tables, text) for text in where if is_of_records(tables, text, compare)]
    tables.connection.execute(f"""CREATE OR REPLACE TEMP TABLE sizes AS
        SELECT grouped, sum(n)::BIGINT AS all_n, count(*) AS all_d FROM (
            SELECT {column(tables, compare)} AS grouped, count(*) AS n FROM {tables.relation}
            WHERE {_all_of(tests)} GROUP BY 1, {tables.document})
        GROUP BY grouped""")
    return f"""(
        SELECT totals.*, sizes.*, coalesce(n, 0) AS n, coalesce(d, 0) AS d, {", ".join(EXAMPLES)}
        FROM (SELECT combination, {", ".join(own)}, sum(n) AS total FROM found GROUP BY ALL)
        AS totals CROSS JOIN sizes LEFT JOIN found
        ON found.combination = totals.combination AND place = {_hash(["grouped"])})"""


def _hash(cells: Sequence[str]) -> str:
    """Of one string, since DuckDB mixes the hashes of several arguments only weakly."""
    filled = (f"coalesce({cell}, '')" for cell in cells)
    return f"hash(concat_ws(chr(31), {', '.join(filled)}))"


def _all_of(tests: Sequence[str]) -> str:
    return " AND ".join(f"({test})" for test in tests) or "true"
