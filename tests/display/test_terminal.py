import io
import re

import pytest

from spacy_srl_ner import print_table

from ..annotations.samples import NLP, annotated, ban, frame
from .samples import long_doc


class Screen(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def ordinary_terminal(monkeypatch):
    for name in ("NO_COLOR", "FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.setenv("COLUMNS", "60")


def printed(docs, file):
    print_table(docs, file=file)
    return file.getvalue()


def test_a_pipe_gets_plain_aligned_lines():
    assert printed([ban()[7:], NLP(""), NLP("Hello.")], io.StringIO()).splitlines() == [
        "Ana gave it up.",
        "  frame       label  score  text",
        "  give_up.07  ARG0   0.75   Ana",
        "  give_up.07  V      0.50   gave",
        "  give_up.07  ARG1   0.75   it",
        "  give_up.07  C-V           up",
        "",
        "Hello.",
        "",
    ]


def test_a_screen_wraps_and_a_pipe_does_not(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    doc = long_doc()
    assert printed(doc, io.StringIO()).count(doc[2:40].text) == 2
    on_screen = printed(doc, Screen())
    assert max(map(len, on_screen.splitlines())) <= 60
    assert on_screen.count("word39") == 2


def test_a_screen_gets_colour_unless_no_color_is_set(monkeypatch):
    assert re.search(r"\x1b\[[\d;]+mARG0", printed(ban(), Screen()))
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b" not in printed(ban(), Screen())


@pytest.mark.parametrize("file", [Screen, io.StringIO])
def test_text_is_never_obeyed(file):
    doc = annotated("say \x1b[2J [red]a[/red] :smile:", frame(0, "say.01", ("ARG1", 1, 2)))
    output = printed(doc, file())
    assert r"say \x1b[2J [red]a[/red] :smile:" in output
    assert "\x1b[2J" not in output
