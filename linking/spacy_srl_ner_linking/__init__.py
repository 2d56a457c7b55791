"""What `bio_linker` and `bio_relations` know as "biomedical"."""

from pathlib import Path

VOCABULARIES = Path(__file__).parent / "vocabularies"
RELATIONS = Path(__file__).parent / "relations"
