"""The components that apply an entity dictionary."""

from typing import Any

from spacy.language import Language

from ..annotations.extensions import claim


@Language.factory(
    "ne_gazetteer",
    assigns=["doc.spans", "doc.ents", "token.ent_type", "token.ent_iob"],
    default_config={"spans_key": "gazetteer", "set_ents": True, "ignore_case": False},
)
def make_ne_gazetteer(
    nlp: Language, name: str, *, spans_key: str, set_ents: bool, ignore_case: bool
) -> Any:
    from ..ner.names.gazetteer import Gazetteer

    claim("entities")
    return Gazetteer(nlp, name, spans_key=spans_key, set_ents=set_ents, ignore_case=ignore_case)


@Language.factory(
    "name_table",
    assigns=["doc.spans", "doc.ents", "token.ent_type", "token.ent_iob"],
    default_config={"spans_key": "bio", "ignore_case": False},
)
def make_name_table(nlp: Language, name: str, *, spans_key: str, ignore_case: bool) -> Any:
    from ..ner.names.name_table import NameTable

    claim("entities")
    return NameTable(nlp, name, spans_key=spans_key, ignore_case=ignore_case)
