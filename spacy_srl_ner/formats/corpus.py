"""The reader behind `spacy_srl_ner.Corpus.v1`.

spaCy's own reader can drop frames silently, and cannot hand a component its inputs.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc, DocBin, Span
from spacy.training import Example
from spacy.vocab import Vocab

from ..annotations.storage import FrameData, read_frames, write_frames

TOKEN_LAYERS = {
    "sents": ["SENT_START"],
    "tags": ["TAG", "POS", "LEMMA"],
    "parse": ["HEAD", "DEP"],
    "ents": ["ENT_IOB", "ENT_TYPE"],
}
GIVEN_LAYERS = (*TOKEN_LAYERS, "spans", "predicates")
_HAS_GOLD = {
    "tags": lambda doc: doc.has_annotation("TAG") or doc.has_annotation("POS"),
    "parse": lambda doc: doc.has_annotation("DEP"),
    "frames": lambda doc: bool(read_frames(doc)),
    "entities": lambda doc: bool(doc.ents) or any(doc.spans.values()),
}


def read_docs(path: Path, vocab: Vocab) -> Iterator[Doc]:
    """The Docs of a .spacy file, or of all those in a folder."""
    for file in sorted(path.rglob("*.spacy")) if path.is_dir() else [path]:
        yield from DocBin(store_user_data=True).from_disk(file).get_docs(vocab)


def write_docs(path: Path, docs: Sequence[Doc]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    DocBin(docs=docs, store_user_data=True).to_disk(path)


def input_doc(gold: Doc, given: Sequence[str]) -> Doc:
    """A Doc of the gold's tokens that has only the `given` layers."""
    doc = Doc(gold.vocab, [t.text for t in gold], [bool(t.whitespace_) for t in gold])
    # A parse brings its sentences with it, and spaCy refuses both at once.
    layers = set(given) - ({"sents"} if "parse" in given else set())
    attributes = [a for name in TOKEN_LAYERS if name in layers for a in TOKEN_LAYERS[name]]
    if attributes:
        doc.from_array(attributes, gold.to_array(attributes))
    if "spans" in given:
        for key, group in gold.spans.items():
            doc.spans[key] = [Span(doc, span.start, span.end, span.label) for span in group]
    if "predicates" in given:
        write_frames(doc, [FrameData(frame.predicate) for frame in read_frames(gold)])
    return doc


class Corpus:
    """Examples on gold tokens. `gold` is the layer to be learned, and `given` are the inputs.

    The given layers come from the gold, or from `inputs`: the same Docs with predicted layers.
    """

    def __init__(
        self,
        path: str | Path | None,
        *,
        gold: str,
        given: Sequence[str] = (),
        inputs: str | Path | None = None,
    ):
        if path is None:
            raise ValueError("The corpus has no path. Pass --paths.train and --paths.dev.")
        if gold not in _HAS_GOLD:
            raise ValueError(f"gold must be one of {list(_HAS_GOLD)}, not '{gold}'.")
        if unknown := set(given) - set(GIVEN_LAYERS):
            raise ValueError(f"given may hold {list(GIVEN_LAYERS)}, not {sorted(unknown)}.")
        self.path, self.gold, self.given = Path(path), gold, given
        self.inputs = inputs and Path(inputs)

    def __call__(self, nlp: Language) -> Iterator[Example]:
        docs = [doc for doc in read_docs(self.path, nlp.vocab) if len(doc)]
        if not any(map(_HAS_GOLD[self.gold], docs)):
            raise ValueError(
                f"{self.path} holds no gold {self.gold}."
                + (" Save frames with DocBin(store_user_data=True)." * (self.gold == "frames"))
            )
        inputs = [d for d in read_docs(self.inputs, nlp.vocab) if len(d)] if self.inputs else docs
        if self.inputs and [doc.text for doc in inputs] != [doc.text for doc in docs]:
            raise ValueError(f"{self.inputs} does not hold the same Docs as {self.path}.")
        return (Example(input_doc(a, self.given), b) for a, b in zip(inputs, docs, strict=True))
