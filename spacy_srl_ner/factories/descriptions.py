"""The component that explains senses and roles."""

from typing import Any

from spacy.language import Language


@Language.factory("srl_descriptions", default_config={"folder": None})
def make_srl_descriptions(nlp: Language, name: str, *, folder: str | None) -> Any:
    from ..srl.descriptions import Descriptions

    return Descriptions(name, folder)
