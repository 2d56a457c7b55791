"""Relations between the concepts of a Doc."""

from pathlib import Path
from typing import Any

from spacy.language import Language

from ..annotations import relations as _relations  # noqa: F401  (offers the extension)


@Language.factory(
    "bio_relations",
    default_config={"weights": "biomedical", "spans_key": "bio", "threshold": None},
)
def make_bio_relations(
    nlp: Language, name: str, *, weights: str | Path, spans_key: str | None, threshold: float | None
) -> Any:
    from ..ready.bio_relations import BioRelations

    return BioRelations(nlp, name, weights=str(weights), spans_key=spans_key, threshold=threshold)
