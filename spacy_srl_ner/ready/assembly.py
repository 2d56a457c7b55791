"""What the ready-made components share."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc

from ..learning.batching import limited_batches


def load_component(factory: str, config: Mapping[str, Any], folder: Path) -> Any:
    return _workshop().create_pipe(factory, config=dict(config)).from_disk(folder / factory)


@cache
def _workshop() -> Language:
    """A pipeline only to make components with. A tokenizer would take longer than they do."""
    return Language(create_tokenizer=lambda nlp: None)


class Assembly(Pipe):
    """Bundled English models that run as one component. A subclass implements `annotate`."""

    def __init__(self, nlp: Language, name: str, trainable: str):
        """`trainable` names what to train for another language."""
        if nlp.lang not in ("en", "xx"):
            raise ValueError(
                f"The weights of '{name}' are English, and this pipeline's language is "
                f"'{nlp.lang}'. Train {trainable} on that language instead."
            )
        self.name = name

    def annotate(self, docs: list[Doc]) -> None:
        raise NotImplementedError

    def __call__(self, doc: Doc) -> Doc:
        self._annotate_or_report([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        for docs in limited_batches(stream, batch_size):
            if self._annotate_or_report(docs):
                yield from docs

    def _annotate_or_report(self, docs: list[Doc]) -> bool:
        try:
            self.annotate(docs)
        except Exception as error:
            self.get_error_handler()(self.name, self, docs, error)
            return False
        return True
