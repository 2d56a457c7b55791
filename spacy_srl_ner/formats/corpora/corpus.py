"""The reader behind `spacy_srl_ner.Corpus.v1`.

spaCy's own reader can drop frames silently, and cannot hand a component its inputs.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc, DocBin, Span
from spacy.training import Example
from spacy.vocab import Vocab
from srsly.msgpack import Packer

from ...annotations.storage import FrameData, read_frames, write_frames
from .docbins import read_packed, spacy_files, unpack_docs

TOKEN_LAYERS = {
    "sents": ["SENT_START"],
    "tags": ["TAG", "POS", "LEMMA"],
    "parse": ["HEAD", "DEP"],
    "ents": ["ENT_IOB", "ENT_TYPE"],
}
GIVEN_LAYERS = (*TOKEN_LAYERS, "spans", "concepts", "predicates")
_HAS_GOLD = {
    "tags": lambda doc: doc.has_annotation("TAG") or doc.has_annotation("POS"),
    "parse": lambda doc: doc.has_annotation("DEP"),
    "frames": lambda doc: bool(read_frames(doc)),
    "entities": lambda doc: bool(doc.ents) or any(doc.spans.values()),
}


def read_docs(path: Path, vocab: Vocab) -> Iterator[Doc]:
    """The Docs of a .spacy file, or of all those in a folder."""
    for file in spacy_files(path):
        yield from unpack_docs(list(read_packed(file, vocab)), vocab)


def write_docs(path: Path, docs: Iterable[Doc]) -> None:
    docs = list(docs)
    path.parent.mkdir(parents=True, exist_ok=True)
    docbin = DocBin(docs=docs)
    docbin.store_user_data = True
    docbin.user_data = list(map(Packer(use_bin_type=True).pack, (doc.user_data for doc in docs)))
    docbin.to_disk(path)


def input_doc(gold: Doc, given: Sequence[str]) -> Doc:
    """A Doc of the gold's tokens that has only the `given` layers."""
    words, spaces = gold.to_array(["ORTH", "SPACY"]).T
    doc = Doc(gold.vocab, words.tolist(), spaces.astype(bool).tolist())
    # A parse brings its sentences with it, and spaCy refuses both at once.
    layers = set(given) - ({"sents"} if "parse" in given else set())
    attributes = [a for name in TOKEN_LAYERS if name in layers for a in TOKEN_LAYERS[name]]
    if attributes:
        doc.from_array(attributes, gold.to_array(attributes))
    if "spans" in given or "concepts" in given:
        ids = "concepts" in given
        for key, group in gold.spans.items():
            doc.spans[key] = [
                Span(doc, s.start, s.end, s.label, kb_id=s.kb_id * ids) for s in group
            ]
    if "predicates" in given:
        write_frames(doc, [FrameData(frame.predicate) for frame in read_frames(gold)])
    return doc


class Corpus:
    """Examples on gold tokens. `gold` is the layer to be learned, and `given` are the inputs.

    The given layers come from the gold, or from `inputs`: the same Docs with predicted layers.
    `by_sentence` makes each gold sentence an Example, without its span groups.
    """

    def __init__(
        self,
        path: str | Path | None,
        *,
        gold: str,
        given: Sequence[str] = (),
        inputs: str | Path | None = None,
        by_sentence: bool = False,
    ):
        if path is None:
            raise ValueError("The corpus has no path. Pass --paths.train and --paths.dev.")
        if gold not in _HAS_GOLD:
            raise ValueError(f"gold must be one of {list(_HAS_GOLD)}, not '{gold}'.")
        if unknown := set(given) - set(GIVEN_LAYERS):
            raise ValueError(f"given may hold {list(GIVEN_LAYERS)}, not {sorted(unknown)}.")
        self.path, self.gold, self.given = Path(path), gold, given
        self.inputs = Path(inputs) if inputs else None
        self.by_sentence = by_sentence
        self._read_with: Vocab | None = None

    def __call__(self, nlp: Language) -> Iterator[Example]:
        # `spacy train` asks again for each component and each evaluation.
        if self._read_with is not nlp.vocab:
            self._pairs, self._read_with = self._read(nlp.vocab), nlp.vocab
        return (Example(input_doc(inputs, self.given), gold) for inputs, gold in self._pairs)

    def every_example(self, nlp: Language) -> Iterator[Example]:
        """Each Example once, in the order of the files."""
        return self(nlp)

    def has_gold(self, doc: Doc) -> bool:
        return _HAS_GOLD[self.gold](doc)

    def no_gold_error(self) -> ValueError:
        advice = " Save them with DocBin(store_user_data=True)." if self.gold == "frames" else ""
        return ValueError(f"{self.path} holds no gold {self.gold}.{advice}")

    def parts(self, inputs: Doc, gold: Doc) -> list[tuple[Doc, Doc]]:
        """The inputs and the gold of each Example that a Doc gives."""
        if self.by_sentence:
            return [(_cut(inputs, span), _cut(gold, span)) for span in gold.sents]
        return [(inputs, gold)]

    def _read(self, vocab: Vocab) -> list[tuple[Doc, Doc]]:
        docs = [doc for doc in read_docs(self.path, vocab) if len(doc)]
        if not any(map(self.has_gold, docs)):
            raise self.no_gold_error()
        inputs = [doc for doc in read_docs(self.inputs, vocab) if len(doc)] if self.inputs else docs
        if [len(doc) for doc in inputs] != [len(doc) for doc in docs]:
            raise ValueError(f"{self.inputs} does not hold the same Docs as {self.path}.")
        return [part for pair in zip(inputs, docs, strict=True) for part in self.parts(*pair)]


def _cut(doc: Doc, like: Span) -> Doc:
    return doc[like.start : like.end].as_doc(copy_user_data=True)
