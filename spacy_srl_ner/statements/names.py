"""The fullest name of what a word refers to, from our own referents or from anyone's clusters."""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial

from spacy.tokens import Doc

from ..annotations import referents
from ..annotations.keeping import kept_with_its_doc
from ..annotations.storage import records_in
from .sentence import Sentence
from .sides import speaker_at

NameAt = Callable[[int], str | None]  # takes the character at which a phrase's head starts

_FIRST_CLUSTER = f"{referents.CLUSTERS_KEY}_1"


def names_in(doc: Doc, read_all: Callable[[], Iterable[Sentence]]) -> NameAt:
    """Another component's clusters cost one reading of the whole Doc, which is then kept."""
    if first := doc.spans.data.get(_FIRST_CLUSTER):
        with suppress(IndexError):  # a merge has left the group past the Doc's end
            if not records_in(first[0], referents.EXTENSION):
                state = len(doc.spans), first[0].start, len(first)
                return _of_clusters(doc, read_all, state=state).get
    return partial(referents.name_at, doc)


@kept_with_its_doc
def _of_clusters(doc: Doc, read_all: Callable[[], Iterable[Sentence]]) -> dict[int, str]:
    sentences = list(read_all())
    origins, names = [sentence.tree.origin for sentence in sentences], {}
    for cluster in referents.clusters_of(doc) if sentences else ():
        heads, own = [], [""]
        for span in cluster:
            sentence = sentences[max(bisect_right(origins, span.start_char) - 1, 0)]
            tree = sentence.tree
            words = tree.words_over(span.start_char - tree.origin, span.end_char - tree.origin)
            if not words:
                continue
            head = tree.top(words, tree.trimmed(words)[-1] if tree.trimmed(words) else words[0])
            if any(tree.deps[child] == "conj" and child in words for child in tree.children[head]):
                continue  # "Ana and Bo" is not Ana
            heads.append(tree.origin + tree.starts[head])
            own.append(speaker_at(sentence, head).name or "")
        if name := max(own, key=lambda name: len(name.split())):
            names.update(dict.fromkeys(heads, name))
    return names
