"""All that a training run needs to go on exactly where it was.

A checkpoint is a folder: `pipeline` as spaCy saves it, `arrays.npz` with what the optimizer and the
components' learners hold, and `place.json`. Nothing in it is pickled.
"""

import dataclasses
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import spacy
import srsly
from spacy.language import Language
from thinc.api import Model, Optimizer, get_current_ops

FORMAT_VERSION = 1
_STORES = ("mom1", "mom2", "averages", "nr_update", "last_seen")  # an Optimizer's, by parameter


@dataclasses.dataclass
class Place:
    """How far a run has come."""

    seed: int
    settings: dict[str, Any]  # those of the config that a resumed run must share
    step: int = 0  # the number of updates made
    epoch: int = 0
    step_in_epoch: int = 0
    words: int = 0
    seconds: float = 0.0
    best_step: int = 0
    best_score: float | None = None


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """A new folder to fill, which then takes this one's place. A crash leaves one of them whole."""
    new, old = _beside(folder, "new"), _beside(folder, "old")
    shutil.rmtree(new, ignore_errors=True)
    new.mkdir(parents=True)
    yield new
    if folder.exists():
        shutil.rmtree(old, ignore_errors=True)
        folder.rename(old)
    new.rename(folder)
    shutil.rmtree(old, ignore_errors=True)


def save(folder: Path, nlp: Language, optimizer: Optimizer, place: Place) -> None:
    arrays: dict[str, Any] = {}
    numbers = {node_id: number for number, node_id in enumerate(_node_ids(nlp))}
    for store in _STORES:
        for (node_id, param), value in (getattr(optimizer, store) or {}).items():
            on_cpu = value.get() if hasattr(value, "get") else value
            arrays[f"optimizer/{store}/{numbers[node_id]}/{param}"] = on_cpu
    for number, (_, component) in enumerate(nlp.components):
        if hasattr(component, "get_learning_state"):
            state = component.get_learning_state()
            arrays.update({f"component/{number}/{key}": value for key, value in state.items()})
    with replacing(folder) as new:
        nlp.to_disk(new / "pipeline")
        np.savez(new / "arrays.npz", **arrays)
        srsly.write_json(
            new / "place.json", {"format": FORMAT_VERSION, **dataclasses.asdict(place)}
        )


def read_place(folder: Path) -> Place | None:
    """None if there is no checkpoint."""
    if not folder.exists() and _beside(folder, "old").exists():
        _beside(folder, "old").rename(folder)
    if not folder.exists():
        return None
    try:
        stored = srsly.read_json(folder / "place.json")
        version = stored.pop("format")
        if version <= FORMAT_VERSION:
            return Place(**stored)
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{folder} is no checkpoint, or is damaged ({error}).") from error
    raise ValueError(
        f"{folder} is in the newer checkpoint format {version}. Upgrade spacy-srl-ner."
    )


def load_pipeline(folder: Path) -> Language:
    return spacy.load(folder / "pipeline")


def restore(folder: Path, nlp: Language, optimizer: Optimizer) -> None:
    """Give the checkpoint's pipeline its learners back, and a new optimizer its stores."""
    node_ids, nodes = _node_ids(nlp), {node.id: node for node in _nodes(nlp)}
    with np.load(folder / "arrays.npz", allow_pickle=False) as arrays:
        for name in (name for name in arrays if name.startswith("optimizer/")):
            _, store, number, param = name.split("/", 3)
            value, node_id = arrays[name], node_ids[int(number)]
            ops = nodes[node_id].ops if node_id in nodes else get_current_ops()
            value = ops.asarray(value) if value.ndim else value.item()
            getattr(optimizer, store)[node_id, param] = value
        for number, (_, component) in enumerate(nlp.components):
            if hasattr(component, "set_learning_state"):
                prefix = f"component/{number}/"
                own = {k.removeprefix(prefix): arrays[k] for k in arrays if k.startswith(prefix)}
                component.set_learning_state(own)


def remove(folder: Path) -> None:
    for each in (_beside(folder, "old"), _beside(folder, "new"), folder):
        shutil.rmtree(each, ignore_errors=True)


def _beside(folder: Path, suffix: str) -> Path:
    return folder.with_name(f".{folder.name}.{suffix}")


def _nodes(nlp: Language) -> list[Model]:
    models = [getattr(component, "model", None) for _, component in nlp.components]
    return [node for model in models if isinstance(model, Model) for node in model.walk()]


def _node_ids(nlp: Language) -> list[int]:
    """An optimizer knows a layer by its id, which changes on loading. Its place here does not."""
    return [each.id for node in _nodes(nlp) for each in (node, *node.shims)]
