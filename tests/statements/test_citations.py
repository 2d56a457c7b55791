import csv

import pytest
from typer.testing import CliRunner

from spacy_srl_ner.cli import app


@pytest.mark.parametrize(
    ("ending", "is_cited"),
    [
        *((ending, True) for ending in (" [3].", " [3, 7–9].", " (12).", " (Li et al., 2019).")),
        *((ending, True) for ending in (" (Li and Roy, 2019).", " (see Roy 2004a).")),
        *((ending, False) for ending in (".", " (n = 12).", " (Figure 2).", " (March 2019).")),
    ],
)
def test_marks_in_the_text(rows, ending, is_cited):
    assert rows(f"EGFR activates AKT1{ending}", "activate", "is_cited") == [is_cited]


def test_marks_that_the_reader_took_out(tmp_path):
    cite = '<xref ref-type="bibr" rid="r1">1</xref>'
    (tmp_path / "a.nxml").write_text(
        f"<article><front></front><body><p>Ana sold the boat.<sup>{cite}</sup> Bo closed the "
        f"mill. Cy bought the farm [{cite}]. Di left.</p></body></article>"
    )
    arguments = "annotate", str(tmp_path / "a.nxml"), "--pipe", "srl", "-f", "statements"
    found = csv.DictReader(CliRunner().invoke(app, arguments).stdout.splitlines())
    assert [row["is_cited"] for row in found] == ["true", "false", "true", "false"]
