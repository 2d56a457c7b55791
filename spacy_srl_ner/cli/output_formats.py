"""The output formats by name and by suffix."""

import logging
from pathlib import Path
from typing import NamedTuple

from ..formats.articles.kinds import BRAT
from ..formats.corpora.kinds import COLUMN_FORMATS, DOCBIN, PROPS
from ..formats.corrections.kinds import LABEL_STUDIO, REVIEW
from ..formats.text import plain_suffix
from ..tables.layouts import LAYOUTS

CSV, TSV, PARQUET = "csv", "tsv", "parquet"
GRAPHML = "graphml"
WORKBOOK = f"{REVIEW}-xlsx"
REVIEWS = {REVIEW: ".csv", f"{REVIEW}-tsv": ".tsv", WORKBOOK: ".xlsx"}


class Table(NamedTuple):
    layout: str
    container: str

    @property
    def name(self) -> str:
        """A layout's own name is its CSV, but for the two that were named first."""
        if self.layout == "arguments":
            return self.container
        is_bare = self.container == CSV and self.layout != "entities"
        return self.layout if is_bare else f"{self.layout}-{self.container}"


_TABLES = [Table(layout, container) for container in (CSV, TSV, PARQUET) for layout in LAYOUTS]
TABLES = {table.name: table for table in _TABLES}
SUFFIXES = {
    "table": ".txt",
    "jsonl": ".jsonl",
    **{name: f".{table.container}" for name, table in TABLES.items()},
    "html": ".html",
    GRAPHML: ".graphml",
    DOCBIN: ".spacy",
    "conll": ".conll",
    **{name: f".{name}" for name in COLUMN_FORMATS},
    "up2": ".conllup",
    PROPS: ".props",
    "pubtator": ".pubtator",
    "bioc-xml": ".xml",
    "bioc-json": ".bioc.json",
    BRAT: ".ann",
    LABEL_STUDIO: ".json",
    **REVIEWS,
}
FORMATS = tuple(SUFFIXES)
_BY_SUFFIX = {
    **{suffix: name for name, suffix in reversed(SUFFIXES.items())},
    ".conllu": "up-english",  # plain CoNLL-U has no place for the roles
    ".bioc": "bioc-xml",
    ".iob": "iob2",
    ".htm": "html",
    ".json": "jsonl",
    ".ndjson": "jsonl",
    ".tab": TSV,
    ".pq": PARQUET,
}

_logger = logging.getLogger("spacy_srl_ner")


def format_of(output: Path | None, named: str | None = None) -> str | None:
    """The format that is named, or else the one that a file's name asks for. A table that is named
    as CSV goes in the container of the suffix."""
    suffix = plain_suffix(output) if output else ""
    if named in REVIEWS and suffix in REVIEWS.values():
        return next(name for name, own in REVIEWS.items() if own == suffix)
    if suffix in (".xlsx", ".xlsm", ".xls"):
        raise ValueError(
            f"{output}: Excel is only read, but for --format review in .xlsx. Write .csv, which it "
            "opens, or .parquet."
        )
    is_bioc = output and ".bioc.json" in output.name.lower()
    asked = "bioc-json" if is_bioc else _BY_SUFFIX.get(suffix)
    if named in TABLES and TABLES[named].container == CSV and asked in TABLES:
        return Table(TABLES[named].layout, TABLES[asked].container).name
    return str(named) if named else asked


def warn_of_suffix(output: Path | None, format: str) -> None:
    """For a file that gets the default format."""
    if output and (suffix := plain_suffix(output)):
        _logger.warning(
            "%s: no format has the suffix %s, so this is written as %s. Choose one with --format.",
            *(output, suffix, format),
        )
