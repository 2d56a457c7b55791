"""What `srl` and `bio_ner` share."""

import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import ClassVar, Self

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc

from ..learning.batching import limited_batches
from .bundle import ANY_LANGUAGE, Bundle, open_bundle
from .catalog import find_bundle, is_name

_OWN_COPY = "weights"  # the folder in a saved component
_FOLDERS_KEY = "spacy_srl_ner_folders"  # in a pipeline's meta: the weights that it has copies of


class Assembly(Pipe):
    """A bundle's models, run as one component. A subclass implements `annotate`.

    Weights with a name come with their package. Those from a folder are saved with the pipeline.
    """

    factory: ClassVar[str]

    def __init__(self, nlp: Language, name: str, weights: str):
        self.name, self.weights, self._lang = name, weights, nlp.lang
        self._bundle: Bundle | None = None
        # A saved pipeline is built from its config before `from_disk` shows it its own copy. By
        # then the folder that the config names may be gone.
        if weights not in nlp.meta.get(_FOLDERS_KEY, ()):
            self._take(find_bundle(self.factory, weights))
            if not is_name(self.factory, weights):
                nlp.meta.setdefault(_FOLDERS_KEY, []).append(weights)

    @property
    def bundle(self) -> Bundle:
        return self._bundle or self._take(find_bundle(self.factory, self.weights))

    @property
    def labels(self) -> tuple[str, ...]:
        # spaCy asks for these as it loads a pipeline, before it has shown us our weights.
        return tuple(self._bundle.manifest.labels) if self._bundle else ()

    def _take(self, bundle: Bundle) -> Bundle:
        lang = bundle.manifest.lang
        if ANY_LANGUAGE not in (lang, self._lang) and lang != self._lang:
            raise ValueError(
                f"The weights of '{self.name}' are {'English' if lang == 'en' else repr(lang)}, "
                f"and this pipeline's language is '{self._lang}'. `srl-ner train` makes weights "
                "for any language."
            )
        self._bundle = bundle
        return bundle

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

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        copy = Path(path) / _OWN_COPY
        if is_name(self.factory, self.weights):
            shutil.rmtree(copy, ignore_errors=True)  # that of a pipeline saved here before
        else:
            self.bundle.copy_to(copy)

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        copy = Path(path) / _OWN_COPY
        self._take(open_bundle(copy) if copy.is_dir() else self.bundle)
        return self
