"""The layouts in which pandas writes a table as one JSON object."""

from typing import Any

from .fields import TextFields


def data_frame_rows(value: Any, wanted: TextFields) -> list[dict[str, Any]] | None:
    """The rows, if this is such a table and it has the text. Its own index is kept as a field."""
    if not isinstance(value, dict) or not value:
        return None
    if all(isinstance(part, dict) for part in value.values()):
        if wanted.among(value):  # orient="columns", the default
            index = list(dict.fromkeys(key for cells in value.values() for key in cells))
            rows = [{name: cells.get(key) for name, cells in value.items()} for key in index]
            return _indexed(index, rows)
        if all(wanted.among(row) for row in value.values()):  # orient="index"
            return _indexed(list(value), list(value.values()))
    data = value.get("data")
    if value.keys() == {"schema", "data"} and isinstance(data, list):  # orient="table"
        return data
    if value.keys() - {"index"} == {"columns", "data"}:  # orient="split"
        try:
            names = list(map(str, value["columns"]))
            rows = [dict(zip(names, cells, strict=True)) for cells in value["data"]]
            return _indexed(value.get("index", range(len(rows))), rows)
        except (TypeError, ValueError):
            return None
    return None


def _indexed(index: Any, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    if list(map(str, index)) == list(map(str, range(len(rows)))):
        return rows
    return [{"index": key, **row} for key, row in zip(index, rows, strict=True)]
