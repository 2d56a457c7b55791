"""A copy of a bundle, with the parts that a user's corrections change."""

import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...ready.bundle import HOST_FOLDER, MANIFEST_FILE, Bundle
from ...ready.tasks import ADDED_CLASSES, ENTITIES, NAMES, RELATIONS, ROLES
from ..writer import STAGING, check_folder, stored_parts
from . import entities, relations, roles
from .cases import Case

# Each writes the parts that it changes to a folder, and returns the labels.
AMENDERS: dict[str, Callable[[Bundle, Sequence[Case], Path, int | None], list[str]]] = {
    ROLES.factory: roles.amend,
    ENTITIES.factory: entities.amend,
    NAMES.factory: entities.amend,
    RELATIONS.factory: relations.amend,
}

_CARD, _START_CARD = "MODEL_CARD.md", "STARTING_WEIGHTS.md"


def write_amended(
    start: Bundle,
    cases: Sequence[Case],
    folder: Path,
    epochs: int | None = None,
    licence: str | None = None,
) -> None:
    """The folder may be that of `start`. It is touched only once the new weights are whole."""
    check_folder(folder)
    staging, manifest = folder / STAGING, start.manifest
    try:
        start.copy_to(staging)
        np.random.seed(0)
        # Not `start` itself, whose parts the pipelines of this process share.
        labels = AMENDERS[manifest.component](Bundle(start.folder), cases, staging, epochs)
        parts = dict(manifest.parts)
        if (staging / ADDED_CLASSES).is_dir():
            parts[ADDED_CLASSES] = {}
        replace(
            manifest,
            labels=labels,
            parts=parts,
            licence=licence or manifest.licence,
            dev_scores={},
            lender=None,
        ).write(staging)
        if start.folder != folder.resolve() and (staging / _CARD).exists():
            (staging / _CARD).replace(staging / _START_CARD)  # its credit holds, and its scores not
        for old in (
            *stored_parts(folder),
            *(folder / own for own in (*manifest.parts, HOST_FOLDER)),
        ):
            if (folder / MANIFEST_FILE).exists():
                shutil.rmtree(old, ignore_errors=True)
        for new in sorted(staging.iterdir(), key=lambda path: path.name == MANIFEST_FILE):
            new.replace(folder / new.name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
