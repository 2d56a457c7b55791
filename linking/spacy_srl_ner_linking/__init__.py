"""The vocabularies that `bio_linker` knows as "biomedical"."""

from pathlib import Path

VOCABULARIES = Path(__file__).parent / "vocabularies"
