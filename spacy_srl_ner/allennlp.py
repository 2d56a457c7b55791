"""A stand-in for AllenNLP's `SemanticRoleLabelerPredictor`: the same calls and the same results."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from .annotations.storage import FrameData, read_frames
from .ready.bundle import MANIFEST_FILE
from .ready.pipelines import Choice, add_choices, blank_for
from .ready.tasks import ROLES

__all__ = ["SrlPredictor"]

Result = dict[str, Any]


class SrlPredictor:
    """Labels each input as one sequence, with one BIO tag a word for every verb.

    nlp: A pipeline with a role labeler. The default is the bundled `srl`.
    weights: In place of `nlp`, the name or folder of the weights for `srl`.
    verbs_only: Leave out the frames of nouns and adjectives, as AllenNLP does.
    """

    def __init__(
        self,
        nlp: Language | None = None,
        *,
        weights: str | Path | None = None,
        verbs_only: bool = True,
    ):
        if nlp is None:
            choice = Choice(
                ROLES.factory, ROLES.default_weights if weights is None else str(weights)
            )
            # Programs line up "words" with their own tokens, which are spaCy's, as AllenNLP's were.
            nlp = spacy.blank(blank_for([choice]).lang)
            add_choices(nlp, [choice])
        elif weights is not None:
            raise ValueError("Pass a pipeline or `weights`, not both.")
        if not isinstance(nlp, Language):
            raise TypeError(
                f"Expected a spaCy pipeline, not a {type(nlp).__name__}. Call SrlPredictor() for "
                "the bundled model, or SrlPredictor.from_path() for a saved pipeline."
            )
        self._nlp, self._verbs_only = nlp, verbs_only

    @classmethod
    def from_path(
        cls, archive_path: str | Path, *_: Any, verbs_only: bool = True, **__: Any
    ) -> Self:
        """Load a bundle of weights, or a spaCy pipeline from a folder or by its package's name.

        archive_path: That folder or name.
        verbs_only: Leave out the frames of nouns and adjectives.

        AllenNLP's other arguments, such as `cuda_device`, are accepted and ignored.
        """
        if _is_allennlp_model(archive_path):
            raise ValueError(
                f"Cannot load {archive_path}: spacy-srl-ner does not run AllenNLP archives, and "
                "downloads nothing. Call SrlPredictor() with no path to use the bundled model, "
                "or pass the folder of a spaCy pipeline that has a role labeler."
            )
        if Path(archive_path, MANIFEST_FILE).is_file():
            return cls(weights=Path(archive_path).resolve(), verbs_only=verbs_only)
        nlp = spacy.load(archive_path)
        if not any(_labels_roles(nlp, name) for name in nlp.pipe_names):
            raise ValueError(
                f"{archive_path} has no role labeler among {nlp.pipe_names}. Load it with "
                "spacy.load, call nlp.add_pipe('srl'), and pass it to SrlPredictor(nlp)."
            )
        return cls(nlp, verbs_only=verbs_only)

    def predict(self, sentence: str) -> Result:
        """The `words` and `verbs` of one sentence, which is a string."""
        return self.predict_json({"sentence": sentence})

    def predict_tokenized(self, tokenized_sentence: Sequence[str]) -> Result:
        """As `predict`, where tokenized_sentence lists the words, which stay as they are."""
        if isinstance(tokenized_sentence, str):
            raise TypeError("predict_tokenized takes a list of words. For a string, use predict.")
        words = list(tokenized_sentence)
        for i, word in enumerate(words):
            if not isinstance(word, str) or not word:
                raise ValueError(f"Word {i} is {word!r}, and words must be non-empty strings.")
        return self._predict([self._sequence(words, [True] * len(words))])[0]

    def predict_json(self, inputs: Mapping[str, Any]) -> Result:
        """As `predict`, where inputs is {"sentence": ...}."""
        return self.predict_batch_json([inputs])[0]

    def predict_batch_json(self, inputs: Iterable[Mapping[str, Any]]) -> list[Result]:
        """A result for each of the inputs, which are {"sentence": ...}, in order."""
        return self._predict([self._tokenize(item) for item in inputs])

    @staticmethod
    def make_srl_string(words: Sequence[str], tags: Sequence[str]) -> str:
        """The words with their BIO tags as brackets, as in "[ARG0: Ana] [V: left] ."."""
        pieces: list[str] = []
        is_open = False
        for word, tag in zip(words, tags, strict=False):
            if tag.startswith("I-") and is_open:
                pieces[-1] = f"{pieces[-1][:-1]} {word}]"
            elif tag.startswith("I-"):
                pieces.append(f"[{word}]")  # AllenNLP names no role without a B
            else:
                pieces.append(f"[{tag[2:]}: {word}]" if tag.startswith("B-") else word)
            is_open = tag.startswith(("B-", "I-"))
        return " ".join(pieces)

    def _tokenize(self, item: Mapping[str, Any]) -> Doc:
        if not isinstance(item, Mapping) or not isinstance(item.get("sentence"), str):
            raise ValueError(f'Expected {{"sentence": "some text"}}, and found {item!r:.80}.')
        text = item["sentence"]
        tokens = [token for token in self._nlp.make_doc(text) if not token.is_space]
        spaces = [text[end : end + 1].isspace() for end in (t.idx + len(t) for t in tokens)]
        return self._sequence([token.text for token in tokens], spaces)

    def _sequence(self, words: list[str], spaces: list[bool]) -> Doc:
        return Doc(self._nlp.vocab, words, spaces, sent_starts=[i == 0 for i in range(len(words))])

    def _predict(self, inputs: list[Doc]) -> list[Result]:
        docs = list(self._nlp.pipe(inputs))
        results = []
        for doc, wanted in zip(docs, self._wanted_predicates(docs), strict=True):
            words = [token.text for token in doc]
            verbs = [_verb(words, f) for f in read_frames(doc) if f.predicate in wanted]
            results.append({"verbs": verbs, "words": words})
        return results

    def _wanted_predicates(self, docs: list[Doc]) -> list[set[int]]:
        if not self._verbs_only:
            return [set(range(len(doc))) for doc in docs]
        for _, component in self._nlp.pipeline:
            # `srl` keeps its tags to itself.
            if hasattr(component, "find_verbs"):
                return list(component.find_verbs(docs))
        return [_tagged_verbs(doc) for doc in docs]


def _is_allennlp_model(path: str | Path) -> bool:
    name = str(path)
    return (
        "://" in name
        or name.endswith((".tar.gz", ".tgz", ".tar", ".th"))
        or name.startswith("structured-prediction-srl")
        or (Path(name) / "weights.th").exists()
    )


def _labels_roles(nlp: Language, name: str) -> bool:
    meta = nlp.get_pipe_meta(name)
    return meta.factory.endswith("_srl") or "doc._.frames" in meta.assigns


def _tagged_verbs(doc: Doc) -> set[int]:
    """Every token, if the Doc has no tags to tell verbs by."""
    if doc.has_annotation("POS"):
        return {token.i for token in doc if token.pos_ in ("VERB", "AUX")}
    return {token.i for token in doc if not token.tag_ or token.tag_.startswith("V")}


def _verb(words: list[str], frame: FrameData) -> Result:
    spans = [(argument.start, argument.end, argument.role) for argument in frame.arguments]
    spans.sort(key=lambda span: span[2] != "V")
    if not spans or spans[0][2] != "V":
        spans.insert(0, (frame.predicate, frame.predicate + 1, "V"))
    tags = ["O"] * len(words)
    for start, end, role in spans:
        # A word has one tag, so of two spans that overlap only the first is kept.
        if set(tags[start:end]) == {"O"}:
            tags[start:end] = [f"B-{role}"] + [f"I-{role}"] * (end - start - 1)
    description = SrlPredictor.make_srl_string(words, tags)
    return {"verb": words[frame.predicate], "description": description, "tags": tags}
