"""Predictions with what the shared tasks' own scorers need from the gold to line the two up."""

from spacy.tokens import Doc

from ...annotations.storage import read_frames, write_frames
from ..articles.docs import FIELDS_KEY, PASSAGES_KEY
from .iob import ID_KEY, MARKED_KEY, SCHEMES
from .kinds import PROPS
from .roles import UNKNOWN_SENSE
from .sentence import CELLS_KEY

_WITH_TARGETS = (PROPS, "conll2004", "conll2005")
_WITH_SYNTAX = ("conll2008", "conll2009")
_SYNTAX = (["LEMMA"], ["TAG"], ["POS"], ["MORPH"], ["HEAD", "DEP"])


def for_scorer(predicted: Doc, gold: Doc, format: str) -> Doc:
    """The predicted Doc, changed in place. No role, sense number or entity is touched."""
    for key in (ID_KEY, FIELDS_KEY, PASSAGES_KEY):
        if key in gold.user_data and (key != PASSAGES_KEY or predicted.text == gold.text):
            predicted.user_data[key] = gold.user_data[key]
    if format in SCHEMES:
        predicted.user_data[MARKED_KEY] = gold.user_data.get(MARKED_KEY, False)
    if not len(gold) or predicted.to_array("ORTH").tolist() != gold.to_array("ORTH").tolist():
        return predicted
    if format in (*SCHEMES, *_WITH_TARGETS, *_WITH_SYNTAX) and not predicted.has_annotation("DEP"):
        predicted.from_array(["SENT_START"], gold.to_array(["SENT_START"]))
    if format in _WITH_TARGETS:
        _take_targets(predicted, gold)
    if format == "conll2009" and gold.user_data.get(CELLS_KEY):
        predicted.user_data[CELLS_KEY] = gold.user_data[CELLS_KEY]
    elif format in _WITH_SYNTAX:
        for layer in _SYNTAX:
            if gold.has_annotation(layer[-1]) and not predicted.has_annotation(layer[-1]):
                predicted.from_array(layer, gold.to_array(layer))
    return predicted


def _take_targets(predicted: Doc, gold: Doc) -> None:
    """srl-eval.pl drops a proposition whose lemma is not the gold's, as wipe_off for wipe."""
    lemmas = {
        f.predicate: f.sense.rpartition(".")[0] or f.sense for f in read_frames(gold) if f.sense
    }
    frames = []
    for frame in read_frames(predicted):
        if frame.predicate in lemmas:
            _, stop, number = (frame.sense or "").rpartition(".")
            frame = frame._replace(
                sense=f"{lemmas[frame.predicate]}.{number if stop else UNKNOWN_SENSE}"
            )
        frames.append(frame)
    write_frames(predicted, frames)
