"""Linking entities to the concepts of vocabularies."""

from pathlib import Path
from typing import Any

from spacy.language import Language

from ..annotations import concepts as _concepts  # noqa: F401  (offers the extension)


@Language.factory(
    "bio_linker",
    assigns=["token.ent_kb_id"],
    default_config={
        "weights": "biomedical",
        "spans_key": "bio",
        "threshold": None,
        "overwrite": True,
    },
)
def make_bio_linker(
    nlp: Language,
    name: str,
    *,
    weights: str | Path,
    spans_key: str | None,
    threshold: float | None,
    overwrite: bool,
) -> Any:
    from ..ready.bio_linker import BioLinker

    return BioLinker(
        nlp,
        name,
        weights=str(weights),
        spans_key=spans_key,
        threshold=threshold,
        overwrite=overwrite,
    )
