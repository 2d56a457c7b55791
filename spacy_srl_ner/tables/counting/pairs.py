"""A row for each pair of concepts in tables of relations: its papers, and how they differ."""

from collections.abc import Sequence

from ...annotations.relations import BIORED_TYPES, NEGATIVE, POSITIVE
from .columns import condition
from .counts import DOCUMENTS, ROWS, Result
from .files import Tables, literal

_MOST_IDS = 100  # of the papers of a pair, the surest first
_FIELDS = ("id", "name", "label")


def are_relations(tables: Tables) -> bool:
    return all(map(tables.ours, ("subject_id", "object_id", "is_directed")))


def count_pairs(tables: Tables, where: Sequence[str], top: int | None) -> Result:
    """Those with the most papers first. A pair has one order whichever is the subject: by their
    classes, so that a chemical comes before a gene, and then by their identifiers."""
    subject, other = (
        [tables.own_cell(f"{side}_{n}") for n in _FIELDS] for side in ("subject", "object")
    )
    is_forward = f"[{subject[2]}, {subject[0]}] <= [{other[2]}, {other[0]}]"
    ends = [
        f"CASE WHEN {is_forward} THEN {a} ELSE {b} END AS {side}_{name}"
        for side, one, another in (("first", subject, other), ("second", other, subject))
        for name, a, b in zip(_FIELDS, one, another, strict=True)
    ]
    tests = " AND ".join(f"({condition(tables, text)})" for text in where) or "true"
    is_directed = condition(tables, str(tables.ours("is_directed")))
    run = tables.connection.execute
    run(f"""CREATE OR REPLACE TEMP VIEW kept AS
        SELECT hash(least({subject[0]}, {other[0]}), greatest({subject[0]}, {other[0]})) AS pair,
            {", ".join(ends)}, {tables.own_cell("label")} AS label, {tables.document} AS document,
            {tables.id_cell} AS paper, {tables.own_cell("evidence")} AS evidence,
            coalesce(try_cast({tables.own_cell("score")} AS DOUBLE), 1) AS score,
            CASE WHEN {is_directed} THEN {is_forward} END AS forward,
            (round(least(greatest(score, 0), 1) * 10000)::UBIGINT << 48)
                + (hash(paper, label, evidence) >> 16) AS claim
        FROM {tables.relation} WHERE {tests}""")
    # Only opposite correlations contradict each other. Of a user's types, any two do.
    positive, negative = (_papers(f"label = {literal(own)}") for own in (POSITIVE, NEGATIVE))
    of_other_types = _papers(f"place > 1 AND label NOT IN {BIORED_TYPES}")
    limit = f"ORDER BY d DESC, total DESC, pair LIMIT {top}" if top else ""
    # A table a step, and long strings only in the last, or DuckDB runs out of memory.
    steps = {
        "claims": "SELECT pair, label, document, paper, score, forward, claim FROM kept",
        "by_document": """SELECT pair, paper, count(*) AS n, max(score) AS score,
            bool_or(forward) AS forward, bool_or(NOT forward) AS backward
            FROM claims GROUP BY pair, document, paper""",
        "tally": f"""SELECT pair, sum(n)::BIGINT AS n, count(*) AS d, sum(score) AS total,
            count(*) FILTER (forward) AS forward, count(*) FILTER (backward) AS backward
            FROM by_document GROUP BY pair {limit}""",
        "by_type": """SELECT pair, label, count(DISTINCT document) AS d, sum(score) AS total,
            max(claim) AS claim FROM claims SEMI JOIN tally USING (pair) GROUP BY pair, label""",
        "ranked": """SELECT *, row_number() OVER (
            PARTITION BY pair ORDER BY d DESC, total DESC, label) AS place FROM by_type""",
        "typed": f"""SELECT pair, min_by(claim, place) AS claim,
            string_agg(label || ' ' || d, ', ' ORDER BY place) AS types,
            (least({positive}, {negative}) + {of_other_types})::BIGINT AS disagreeing
            FROM ranked GROUP BY pair""",
        "surest": f"""SELECT pair, paper, row_number() OVER (
            PARTITION BY pair ORDER BY score DESC, paper) AS place
            FROM by_document SEMI JOIN tally USING (pair) QUALIFY place <= {_MOST_IDS}""",
        "papers": """SELECT pair, string_agg(paper, ', ' ORDER BY place) AS ids
            FROM surest GROUP BY pair""",
        "best": "SELECT * FROM kept JOIN typed USING (pair, claim)",
    }
    for name, step in steps.items():
        run(f"CREATE OR REPLACE TEMP TABLE {name} AS {step}")
    run("DELETE FROM best WHERE rowid NOT IN (SELECT min(rowid) FROM best GROUP BY pair)")
    query = f"""SELECT first_name, label, second_name, d AS {DOCUMENTS}, disagreeing, types,
            round(total / d, 4) AS mean_score, tally.forward AS first_as_subject,
            backward AS second_as_subject, first_id, first_label, second_id, second_label,
            n AS {ROWS}, ids AS document_ids, paper AS example_id, evidence AS example
        FROM best JOIN tally USING (pair) JOIN papers USING (pair)
        ORDER BY d DESC, total DESC, pair"""
    return Result(query, ["first_name", "label", "second_name"])


def _papers(test: str) -> str:
    return f"coalesce(sum(d) FILTER ({test}), 0)"
