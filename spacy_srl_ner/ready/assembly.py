"""What the ready-made components share."""

import shutil
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import ClassVar, Self

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.util import split_requirement

from ..annotations.extensions import claim
from ..kernels.compiler.helper import expect
from ..learning.batching import in_order, limited_batches
from .bundle import ANY_LANGUAGE, Bundle, open_bundle
from .catalog import find_bundle, is_name, requirement_of
from .tasks import TASKS

_OWN_COPY = "weights"  # the folder in a saved component
_FOLDERS_KEY = "spacy_srl_ner_folders"  # in a pipeline's meta: the weights that it has copies of
_BATCHES_PER_THREAD = 2
PORTION_SIZE = 4000  # tokens that go through the models together, so that they stay in the cache
# How many times the usual tokens a batch holds, and the size of a portion. Each call to a kernel or
# to NumPy may hand over the GIL, so threads gain more from fewer and longer calls.
_SIZES, _THREADED_SIZES = (1, PORTION_SIZE), (2, 8000)

_Attempt = tuple[list[Doc], Exception | None]


class Assembly(Pipe):
    """A bundle's models, run as one component. A subclass implements `annotate`.

    Weights with a name come with their package. Those from a folder are saved with the pipeline.
    `pipe` annotates as many batches at once as there are `threads`: the kernels release the GIL.
    """

    factory: ClassVar[str]

    def __init__(self, nlp: Language, name: str, weights: str, threads: int = 1):
        if threads < 1:
            raise ValueError(f"threads must be at least 1, not {threads}.")
        self.name, self.weights, self.threads, self._lang = name, weights, threads, nlp.lang
        self._bundle: Bundle | None = None
        expect(self.factory)
        claim(TASKS[self.factory].layer)
        # A saved pipeline is built from its config before `from_disk` shows it its own copy. By
        # then the folder that the config names may be gone.
        if weights not in nlp.meta.get(_FOLDERS_KEY, ()):
            self._take(find_bundle(self.factory, weights))
            if not is_name(self.factory, weights):
                nlp.meta.setdefault(_FOLDERS_KEY, []).append(weights)
        # `spacy package` finds the packages of factories by itself, but not those of weights.
        if needed := requirement_of(self.factory, weights):
            listed, name = nlp.meta.setdefault("requirements", []), split_requirement(needed)[0]
            if all(split_requirement(other)[0] != name for other in listed):
                listed.append(needed)

    @property
    def bundle(self) -> Bundle:
        return self._bundle or self._take(find_bundle(self.factory, self.weights))

    @property
    def labels(self) -> tuple[str, ...]:
        # spaCy asks for these as it loads a pipeline, before it has shown us our weights.
        return tuple(self._bundle.manifest.labels) if self._bundle else ()

    @property
    def portion_size(self) -> int:
        return self._sizes[1]

    @property
    def _sizes(self) -> tuple[int, int]:
        return _THREADED_SIZES if self.threads > 1 else _SIZES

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
        self._report(*self._attempt([doc]))
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        batches = limited_batches(stream, batch_size, self._sizes[0])
        for docs, error in self._attempts(batches):
            self._report(docs, error)
            if error is None:
                yield from docs

    def _attempts(self, batches: Iterable[list[Doc]]) -> Iterator[_Attempt]:
        if self.threads == 1:
            yield from map(self._attempt, batches)
            return
        pool = ThreadPoolExecutor(self.threads, self.name)
        try:
            futures = (pool.submit(self._attempt, docs) for docs in batches)
            yield from in_order(futures, lambda: _BATCHES_PER_THREAD * self.threads)
        finally:
            # The garbage collector may close an abandoned stream from one of the pool's threads.
            with suppress(RuntimeError):
                pool.shutdown(cancel_futures=True)

    def _attempt(self, docs: list[Doc]) -> _Attempt:
        try:
            self.annotate(docs)
        except Exception as error:
            return docs, error
        return docs, None

    def _report(self, docs: list[Doc], error: Exception | None) -> None:
        if error is not None:
            self.get_error_handler()(self.name, self, docs, error)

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


def refuse_shared_group(nlp: Language, name: str, weights: str, spans_key: str) -> None:
    """Raise if other weights in the pipeline write their entities to the same span group."""
    for other, pipe in nlp.components:
        is_rival = isinstance(pipe, Assembly) and other != name and pipe.weights != weights
        if is_rival and TASKS[pipe.factory].spans_key and pipe.spans_key == spans_key:
            raise ValueError(
                f"'{name}' would replace the entities of '{other}' in doc.spans['{spans_key}']. "
                "Give it another spans_key."
            )
