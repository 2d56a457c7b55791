"""Recognising the dependency labels of spaCy's en_core_web_* pipelines."""

from typing import Any

from spacy.attrs import DEP, LEMMA, POS, TAG
from spacy.strings import get_string_id
from spacy.tokens import Doc

from ..annotations.syntax import LABELS

# Universal Dependencies, in its first or second version, has these too.
_SHARED = (
    "ROOT acl advcl advmod amod appos aux auxpass case cc ccomp compound conj csubj csubjpass dep "
    "det dobj expl mark neg nmod nsubj nsubjpass nummod parataxis punct xcomp"
)
_DISTINCTIVE = (
    "acomp agent attr dative intj meta npadvmod oprd pcomp pobj poss preconj predet prep prt "
    "quantmod relcl subtok"
)
_DISTINCTIVE_KEYS = frozenset(map(get_string_id, _DISTINCTIVE.split()))
_HOST_KEYS = _DISTINCTIVE_KEYS | frozenset(map(get_string_id, _SHARED.split()))
_NOT_UD_KEYS = _HOST_KEYS - frozenset(map(get_string_id, LABELS))
_LAYERS = {DEP: "dependency parse", TAG: "tags", POS: "universal tags", LEMMA: "lemmas"}


def host_scheme_problem(doc: Doc) -> str | None:
    """Why weights trained on en_core_web_* output cannot read this Doc, if they cannot."""
    for attribute, layer in _LAYERS.items():
        if not doc.has_annotation(attribute, require_complete=attribute == DEP):
            return f"the Doc has no {layer}"
    if foreign := set(doc.to_array(DEP).tolist()) - _HOST_KEYS:
        labels = sorted(doc.vocab.strings[key] for key in foreign)
        return f"the Doc's parse is in another label scheme (it has {', '.join(labels)})"
    return None


def shows_host_scheme(doc: Doc) -> bool:
    """Whether the Doc has a label that only this scheme has. A short one may have none."""
    return not _DISTINCTIVE_KEYS.isdisjoint(doc.to_array(DEP).tolist())


def is_host_parse(doc: Doc) -> bool:
    """Whether it has a label that English trees of today's Universal Dependencies lack."""
    return not _NOT_UD_KEYS.isdisjoint(doc.to_array(DEP).tolist())


def is_host_parser(parser: Any) -> bool:
    keys = set(map(get_string_id, getattr(parser, "labels", ())))
    return keys <= _HOST_KEYS and not _DISTINCTIVE_KEYS.isdisjoint(keys)
