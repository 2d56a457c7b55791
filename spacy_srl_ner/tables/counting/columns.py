"""What `--by`, `--compare` and `--where` name, as SQL."""

import re
from collections.abc import Iterable

from ...statements.en import WORDS
from ..layouts import LAYOUTS
from ..sections import SECTION
from .files import Tables, literal

WHO, WHOM = "who", "whom"
_SIDES = {WHO: ("agent", "speaker"), WHOM: ("patient",)}
_YEAR = r"(?:^|\D)((?:1[4-9]|20)\d\d)(?:\D|\d{4}(?:\D|$)|$)"
_PARTS = {
    "year": f"nullif(regexp_extract(CELL, '{_YEAR}', 1), '')",
    "decade": f"nullif(left(regexp_extract(CELL, '{_YEAR}', 1), 3), '') || '0'",
    "month": r"nullif(regexp_extract(CELL, '\d{4}-\d\d'), '')",
    "lower": "lower(CELL)",
}
_CONDITION = re.compile(r"(.+?)\s*(!=|<=|>=|!~|=|<|>|~)\s*(.*)", re.DOTALL)


def column(tables: Tables, name: str) -> str:
    """A column; `who` or `whom`; or a part of one of those, as in "date:year"."""
    if name in tables.columns:
        return tables.cell(name)
    for side in _SIDES.get(name, ()):
        if tables.ours(f"{side}_term"):
            return _actor(tables, side)
    if own := tables.ours(name):
        return tables.cell(own)
    whole, colon, part = name.rpartition(":")
    if not colon:
        return tables.cell(name)
    if part not in _PARTS:
        raise ValueError(f"After a column's colon comes {', '.join(_PARTS)}, not {part!r}.")
    return _PARTS[part].replace("CELL", column(tables, whole))


def split_names(tables: Tables, lists: Iterable[str]) -> list[str]:
    """At commas, unless a column has the whole name."""
    split = ([each] if each in tables.columns else each.split(",") for each in lists)
    return list(dict.fromkeys(name.strip() for names in split for name in names))


def _actor(tables: Tables, side: str) -> str:
    """The name, or else the term, unless that is a pronoun. "Taxes" may only start a sentence."""
    name, term, entity = (tables.own_cell(f"{side}_{end}") for end in ("name", "term", "entity"))
    pronouns = ", ".join(map(literal, sorted(WORDS["pronouns"])))
    # The tables of release 0.1.0 do not tell names from other terms.
    is_common = (
        f"{entity} IS NULL AND {term}[2:] = lower({term}[2:])"
        if tables.ours(f"{side}_name")
        else "false"
    )
    return f"""CASE WHEN {name} IS NOT NULL THEN {name} WHEN {term} IN ({pronouns}) THEN NULL
        WHEN {is_common} THEN lower({term}) ELSE {term} END"""


def is_of_records(tables: Tables, text: str, compare: str) -> bool:
    """Whether a condition chooses texts, sections or groups, rather than rows within them."""
    match = _CONDITION.fullmatch(text.strip())
    name = (match[1] if match else text.removeprefix("not ").strip()).partition(":")[0]
    kinds = (each for each in LAYOUTS.values() if tables.ours(each.place))
    ours = {
        tables.ours(own)
        for each in kinds
        for own in (*each.columns, *each.later_columns)
        if own != SECTION
    }
    return name == compare.partition(":")[0] or name not in {*ours, WHO, WHOM}


def condition(tables: Tables, text: str) -> str:
    """ "is_fact", "not negated", "sense=cut.02|raise.01", "year>=2000" or "sentence~tax"."""
    if text in tables.columns or not (match := _CONDITION.fullmatch(text.strip())):
        is_negated = text not in tables.columns and text.startswith("not ")
        cell = column(tables, text[4:].strip() if is_negated else text)
        return f"lower(coalesce({cell}, 'false')) {'=' if is_negated else '!='} 'false'"
    cell, operator, value = column(tables, match[1]), match[2], match[3]
    negation = "NOT " * operator.startswith("!")
    if operator.endswith("~"):
        return f"{negation}regexp_matches(coalesce({cell}, ''), {literal(value)}, 'i')"
    if operator in ("=", "!="):
        values = ", ".join(map(literal, value.split("|")))
        return f"lower(coalesce({cell}, '')) {negation}IN ({values.lower()})"
    if re.fullmatch(r"-?\d*\.?\d+", value):
        complaint = literal(f"{text} needs numbers, and found ")
        number = f"coalesce(try_cast({cell} AS DOUBLE), error({complaint} || {cell}))"
        return f"CASE WHEN {cell} IS NULL THEN false ELSE {number} {operator} {value} END"
    return f"coalesce({cell} {operator} {literal(value)}, false)"
