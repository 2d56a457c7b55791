"""Run a script, and put the named tables that it prints in docs/results.md.

    python -m scripts.record scripts.statements.carb corpora

Other pages cite a figure as a link whose title names its table, row and column. Those follow.
"""

import re
import subprocess
import sys
from pathlib import Path

from .tables import NAMED, Cells, cells_of, table

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "docs" / "results.md"
_CITATION = re.compile(r'\[[^\[\]]*\](\(\S*results\.md\S* "([\w-]+); (.+?); (.+?)"\))')


def merged(old: Cells, new: Cells) -> Cells:
    """Cells that `new` lacks stay, such as those of other weights or of published work."""
    header = old[0] + [column for column in new[0][1:] if column not in old[0][1:]]
    rows = {row[0]: dict(zip(old[0][1:], row[1:], strict=True)) for row in old[1:]}
    for label, *cells in new[1:]:
        rows.setdefault(label, {}).update(zip(new[0][1:], cells, strict=True))
    return [
        header,
        *([label, *(row.get(c, "") for c in header[1:])] for label, row in rows.items()),
    ]


def with_tables(results: str, printed: str) -> str:
    for name, text in NAMED.findall(printed):
        place = next((found for found in NAMED.finditer(results) if found[1] == name), None)
        if place is None:
            raise ValueError(f"{RESULTS.name} has no table named '{name}'.")
        header, *rows = merged(cells_of(place[2]), cells_of(text))
        results = results[: place.start()] + table(header, rows, name) + results[place.end() :]
    return results


def with_citations(page: str, results: str) -> str:
    figures = {
        (name, row[0], column): cell
        for name, text in NAMED.findall(results)
        for header, *rows in [cells_of(text)]
        for row in rows
        for column, cell in zip(header, row, strict=True)
    }

    def cited(link: re.Match[str]) -> str:
        if not (figure := figures.get(link.groups()[1:])):  # type: ignore[arg-type]
            raise ValueError(f"{RESULTS.name} has no figure for {link[0]}.")
        return f"[{figure.partition(' (')[0]}]{link[1]}"

    return _CITATION.sub(cited, page)


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(RESULTS.parent.glob("*.md"))]


def main(arguments: list[str]) -> None:
    """With no script, it only brings the citations up to date."""
    printed = ""
    if arguments:
        command = [sys.executable, "-m", *arguments]
        print(printed := subprocess.check_output(command, encoding="utf-8"))
    results = with_tables(RESULTS.read_text(encoding="utf-8"), printed)
    RESULTS.write_text(results, encoding="utf-8")
    for page in pages():
        page.write_text(with_citations(page.read_text(encoding="utf-8"), results), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
