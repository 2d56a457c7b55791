"""Redraw the pictures of the displays from the bundled models' output."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import typer
from spacy.tokens import Doc

from spacy_srl_ner import load, render

from .browser import open_chromium

TEXT = (
    "Gefitinib inhibits EGFR in lung cancer. "
    "Last year, the company sold its laboratory to a rival that wanted the patents."
)
SENTENCE = "The board approved the merger on Friday."
FINDINGS = [
    "Imatinib inhibits KIT and ABL1.",
    "KIT was inhibited by imatinib.",
    "Gefitinib inhibited EGFR, but did not inhibit KIT.",
    "Imatinib failed to inhibit EGFR.",
    "Metformin activates AMPK, which phosphorylates ULK1.",
]


def with_mistakes(doc: Doc) -> Doc:
    """A copy in which the first frame has a span cut short and a wrong role."""
    copy = doc.copy()
    frame, *others = copy._.frames
    first, *middle, last = frame.arguments
    shortened = replace(first, span=copy[first.head.i : first.span.end])
    arguments = (shortened, *middle, replace(last, role="ARGM-LOC"))
    copy._.frames = [replace(frame, arguments=arguments), *others]
    return copy


def main(folder: Path = Path("docs/images")) -> None:
    nlp = load("srl", "bio_ner:pubmed")
    doc = nlp(SENTENCE)
    pages = {
        "frames": render(nlp(TEXT), page=True),
        "arcs": render(doc, "arcs", page=True),
        "graph": render(nlp.pipe(FINDINGS), "graph", page=True),
        "errors": render(with_mistakes(doc), gold=doc, page=True),
    }
    folder.mkdir(parents=True, exist_ok=True)
    with open_chromium("--force-device-scale-factor=2") as browser, TemporaryDirectory() as scratch:
        browser.set_window_size(920, 1000)
        for name, page in pages.items():
            file = Path(scratch) / f"{name}.html"
            file.write_text(page or "", encoding="utf-8")
            browser.get(file.as_uri())
            picture = browser.find_element("css selector", ".srl-doc").screenshot_as_png
            (folder / f"{name}.png").write_bytes(picture)


if __name__ == "__main__":
    typer.run(main)
