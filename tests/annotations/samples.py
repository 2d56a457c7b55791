"""Docs whose frames are written out in the test, so that no model is needed."""

import spacy

from spacy_srl_ner.annotations.storage import ArgumentData, FrameData, write_frames

NLP = spacy.blank("en")


def frame(predicate, sense, *arguments):
    """Each argument is (role, start, end), and its head is its last token."""
    spans = [ArgumentData(role, start, end, end - 1, 0.75) for role, start, end in arguments]
    return FrameData(predicate, sense, spans, 0.5)


def annotated(text, *frames):
    doc = NLP(text)
    write_frames(doc, frames)
    return doc


def ban():
    return annotated(
        "New York banned the cars today. Ana gave it up.",
        frame(2, "ban.01", ("ARG0", 0, 2), ("ARG1", 3, 5), ("ARGM-TMP", 5, 6)),
        frame(8, "give_up.07", ("ARG0", 7, 8), ("ARG1", 9, 10), ("C-V", 10, 11)),
    )


def roles(frame):
    return {argument.role: argument.span.text for argument in frame.arguments}
