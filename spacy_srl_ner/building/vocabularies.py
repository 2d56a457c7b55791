"""Writing a bundle of `bio_linker`: its vocabularies, and a ranker."""

import re
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..annotations.identifiers import plain_label
from ..learning.archive import WEIGHTS_FILE
from ..linking.entries import ANY_LABEL, OTHER, VARIANT
from ..linking.ranker import TRAINED
from ..linking.vocabulary import Vocabulary
from ..ready.bio_linker import RANKER
from ..ready.bundle import ANY_LANGUAGE, MANIFEST_FILE, Bundle, Manifest, read_manifest
from ..ready.tasks import CONCEPTS

THRESHOLD = 0.15

_STAGING = ".unfinished"


def check_folder(folder: Path) -> None:
    """Raise unless the folder is new, empty or a bundle of `bio_linker`."""
    if (folder / MANIFEST_FILE).is_file():
        if (component := read_manifest(folder).component) != CONCEPTS.factory:
            raise ValueError(f"{folder} holds weights for {component}. Choose another folder.")
    elif folder.is_file():
        raise ValueError(f"{folder} is a file, and vocabularies need a folder.")
    elif folder.is_dir() and any(p.is_dir() and p.name != _STAGING for p in folder.iterdir()):
        raise ValueError(f"{folder} is no bundle, and holds other folders. Choose a new one.")


def write_vocabularies(
    folder: Path,
    vocabularies: Iterable[tuple[Sequence[str], Vocabulary]],
    base: Bundle | None = None,
) -> Manifest:
    """Each vocabulary comes with its labels. Those of `base` stay, for the labels that are left.

    A bundle that is in the folder is replaced, once the new one is whole.
    """
    check_folder(folder)
    old_parts = list(read_manifest(folder).parts) if (folder / MANIFEST_FILE).is_file() else []
    staging = folder / _STAGING
    shutil.rmtree(staging, ignore_errors=True)
    parts: dict[str, dict[str, Any]] = {}
    has_variants = base is not None and VARIANT in base.manifest.labels
    try:
        for labels, vocabulary in vocabularies:
            name = _free_name(labels[0], [*parts, *(base.manifest.parts if base else ())])
            vocabulary.write(staging / name)
            parts[name] = {
                "labels": list(labels),
                "licences": [o.licence for o in vocabulary.origins],
            }
            has_variants |= vocabulary.kind != OTHER
        taken = {_same(label) for part in parts.values() for label in part["labels"]}
        for name, part in base.manifest.parts.items() if base else ():
            if base and (
                left := [own for own in part.get("labels", ()) if _same(own) not in taken]
            ):
                shutil.copytree(base.folder / name, staging / name)
                parts[name] = part | {"labels": left}
        (staging / RANKER).mkdir()
        # A base keeps its own ranker, and so its results.
        ranker = base.folder / RANKER if base else TRAINED
        shutil.copyfile(ranker / WEIGHTS_FILE, staging / RANKER / WEIGHTS_FILE)
        for name in old_parts:
            shutil.rmtree(folder / name, ignore_errors=True)
        for part_folder in list(staging.iterdir()):
            part_folder.rename(folder / part_folder.name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    served = {label for part in parts.values() for label in part["labels"]}
    manifest = Manifest(
        component=CONCEPTS.factory,
        lang="en" if has_variants else ANY_LANGUAGE,
        labels=sorted(served | ({VARIANT} if has_variants else set())),
        parts={RANKER: {"factory": CONCEPTS.factory}, **parts},
        threshold=base.manifest.threshold if base else THRESHOLD,
        licence="; ".join(sorted({own for part in parts.values() for own in part["licences"]})),
    )
    manifest.write(folder)
    return manifest


def _same(label: str) -> str:
    return plain_label(label) or label


def _free_name(label: str, taken: Sequence[str]) -> str:
    name = "any_label" if label == ANY_LABEL else re.sub(r"[^a-z0-9]", "_", label.lower())[:40]
    while name in (*taken, RANKER):
        name += "_"
    return name
