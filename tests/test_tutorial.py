"""The tutorial and the README's example run, and print what their comments say."""

import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from spacy_srl_ner.cli import app

from .conftest import ROOT


def follow(page, languages, capsys, *, pubmed=False):
    """A page up to its last section, "PubMed", which needs ./linking; or else that section."""
    names, text = {}, (ROOT / page).read_text("utf-8").split("\n## PubMed\n")[pubmed]
    blocks = re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL)
    assert blocks
    for language, code in (block for block in blocks if block[0] in languages):
        if language == "sh":
            for line in code.splitlines():
                result = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
                assert result.exit_code == 0, result.stderr
        else:
            exec(code, names)
            assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", code, re.M)


def test_tutorial(tmp_path, monkeypatch, capsys):
    pytest.importorskip("pandas")
    monkeypatch.chdir(tmp_path)
    follow("docs/tutorial.md", ("python", "sh"), capsys)
    assert "Tom Baker → sue.02 ×1 → Maria Lopez" in Path("news.html").read_text("utf-8")
    assert "close.01 ×1 → park" in Path("lopez.html").read_text("utf-8")


@pytest.mark.parametrize("page", ["README.md", "docs/quotations.md", "docs/names.md"])
def test_examples(page, capsys):
    follow(page, ("python",), capsys)
