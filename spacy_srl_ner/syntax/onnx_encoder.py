"""`onnx_encoder`: a trained transformer in 8 bits, which runs on ONNX Runtime without PyTorch."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..learning import archive
from .subwords import Subwords, Window
from .words import Sentences

try:
    import onnxruntime
    from tokenizers import Tokenizer
except ImportError as error:
    raise ImportError(
        f"Weights with a transformer need the package {error.name}. "
        'In a copy of the source, run: python -m pip install ".[onnx]"'
    ) from error

CPU = "CPUExecutionProvider"
INPUTS = ("ids", "types")


class OnnxEncoder(archive.Archived, Pipe):
    """Gives each word the mean vector of its subwords, for the dense scorers that listen to it.

    Reads the words, and the sentence boundaries where the Doc has them. Writes `doc.tensor`. Takes
    `provider`, ONNX Runtime's name for a device. It does not learn: `srl-ner bundle` fills it.
    """

    kind = "onnx_encoder"

    def __init__(self, vocab: Vocab, name: str, provider: str):
        if provider not in (available := onnxruntime.get_available_providers()):
            raise ValueError(
                f"This ONNX Runtime has no provider '{provider}', only {available}. For a GPU, "
                "install onnxruntime-gpu in place of onnxruntime."
            )
        self.vocab, self.name, self.provider = vocab, name, provider
        self._state: dict[str, Any] = {}

    def fill(self, graph: bytes, subwords: Subwords) -> None:
        """`graph` maps the (1, subwords) INPUTS to (1, subwords, width) vectors."""
        self._set_state(
            {
                "graph": np.frombuffer(graph, np.uint8),
                "tokenizer": subwords.tokenizer.to_str(),
                "limit": subwords.limit,
                "marks_case": subwords.marks_case,
            }
        )

    def encode(self, tokens: Sentences) -> None:
        """Give the tokens their `vectors`, and write nothing to the Docs."""
        if not self._state:
            raise ValueError(f"'{self.name}' has no weights. `srl-ner bundle` makes them.")
        vectors = list(map(self._run, self._subwords.windows(tokens)))
        tokens.vectors = np.vstack(vectors or [np.empty((0, self._width), np.float32)])

    def _run(self, window: Window) -> np.ndarray:
        # One sentence at a time, so that no scale and no order of summing is shared with others.
        if not len(window.ids):
            return np.zeros((len(window.pooling), self._width), np.float32)
        given = {"ids": window.ids[None], "types": window.types[None]}
        outputs = self._session.run(None, {name: given[name] for name in self._inputs})
        return window.pooling @ outputs[0][0]

    def predict(self, docs: Sequence[Doc]) -> list[np.ndarray]:
        tokens = Sentences(docs)
        self.encode(tokens)
        assert tokens.vectors is not None
        return tokens.by_token(tokens.vectors)

    def set_annotations(self, docs: Sequence[Doc], tensors: Sequence[np.ndarray]) -> None:
        for doc, tensor in zip(docs, tensors, strict=True):
            doc.tensor = tensor

    def __call__(self, doc: Doc) -> Doc:
        self.set_annotations([doc], self.predict([doc]))
        return doc

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return archive.pack(self.kind, self._state, {})

    def load(self, data: bytes, source: str) -> Self:
        if state := archive.unpack(data, self.kind, source)[0]:
            self._set_state(state)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return OnnxEncoder, (self.vocab, self.name, self.provider), self._state or None

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set_state(state)

    def _set_state(self, state: dict[str, Any]) -> None:
        options = onnxruntime.SessionOptions()
        # A pool of threads would not survive a fork, and workers make better use of cores.
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_mem_pattern = False  # it would keep a plan for every length
        providers = list(dict.fromkeys([self.provider, CPU]))
        self._session = onnxruntime.InferenceSession(state["graph"].tobytes(), options, providers)
        self._inputs = [each.name for each in self._session.get_inputs()]
        self._width = self._session.get_outputs()[0].shape[-1]
        tokenizer = Tokenizer.from_str(state["tokenizer"])
        self._subwords = Subwords(tokenizer, state["limit"], marks_case=state["marks_case"])
        self._state = state
