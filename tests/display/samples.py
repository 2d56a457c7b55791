from spacy.tokens import Doc, Span

from spacy_srl_ner.annotations.storage import write_frames

from ..annotations.samples import NLP, annotated, frame

MARKUP = ["<script>document.title='run'</script>", '"><img src=x>', "&amp;", "</svg>[red]$x$"]


def markup_doc():
    """Markup in every string that a user controls."""
    doc = Doc(NLP.vocab, MARKUP)
    write_frames(doc, [frame(1, MARKUP[0], (MARKUP[1], 0, 1), ("ARG1", 2, 4))])
    doc.ents = [Span(doc, 3, 4, MARKUP[1])]
    doc.user_data["title"] = MARKUP[0]
    return doc


def long_doc():
    words = [f"word{i}" for i in range(140)] + ["x" * 500]
    modifiers = [(f"ARGM-{name}", 71 + i, 72 + i) for i, name in enumerate(["TMP", "LOC", "NEG"])]
    return annotated(
        " ".join(words),
        frame(70, "many.01", ("ARG0", 2, 40), *modifiers, ("ARG1", 130, 141)),
        frame(100, "one.01", ("ARG1", 101, 102)),
        frame(120, "none.01"),
    )
