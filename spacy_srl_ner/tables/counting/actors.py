"""The rows of written tables that are about one actor."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..layouts import LAYOUTS
from .columns import condition
from .files import Tables, literal
from .results import fetch

_SIDES = {"statements": ("agent", "patient"), "quotations": ("speaker",)}
_SQL_TYPES = {str: "VARCHAR", int: "BIGINT", float: "DOUBLE", bool: "BOOLEAN"}


def rows_about(tables: Tables, actor: str, where: Sequence[str]) -> Iterator[dict[str, Any]]:
    """Statements and quotations where a name or a term ends as the actor's, each with a `title`.
    A condition on a column that only one of the two has leaves the other alone."""
    kinds = {
        kind: own for kind, sides in _SIDES.items() if (own := tables.having(f"{sides[0]}_term"))
    }
    if not kinds:
        raise ValueError("--actor needs tables of --format statements or --format quotations.")
    tests: dict[str, list[str]] = {kind: [] for kind in kinds}
    for text in where:
        failures = []
        for kind, own in kinds.items():
            try:
                tests[kind].append(condition(own, text))
            except ValueError as error:
                failures.append(error)
        if len(failures) == len(kinds):
            raise failures[0]
    for kind, own in kinds.items():
        columns = {**LAYOUTS[kind].columns, **LAYOUTS[kind].later_columns}
        cells = [
            f'{own.own_cell(name)}::{_SQL_TYPES[of_type]} AS "{name}"'
            for name, of_type in columns.items()
        ]
        names = (own.own_cell(f"{side}_{end}") for side in _SIDES[kind] for end in ("name", "term"))
        word = literal(actor.split()[-1])
        is_about = " OR ".join(f"ends_with(lower({name}), lower({word}))" for name in names)
        yield from fetch(
            own,
            f"""SELECT {", ".join(cells)}, {own.title_cell} AS title FROM {own.relation}
            WHERE {" AND ".join(f"({test})" for test in [is_about, *tests[kind]])}""",
        )
