"""The weights that the ready-made components know by name: ours, and those of other packages."""

from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

from .bundle import MANIFEST_FILE, Bundle, open_bundle
from .tasks import TASKS

ENTRY_POINTS = "spacy_srl_ner_weights"


def _registered(component: str) -> dict[str, EntryPoint]:
    """An entry point is named COMPONENT.NAME, and is a folder or a function that returns one."""
    points = ((*point.name.partition("."), point) for point in entry_points(group=ENTRY_POINTS))
    return {name: point for owner, _, name, point in points if owner == component}


def is_name(component: str, weights: str) -> bool:
    """A name wins over a folder of that name, which can be written ./NAME."""
    return weights in TASKS[component].weights or weights in _registered(component)


def requirement_of(component: str, weights: str) -> str | None:
    """That on the distribution which registers these weights, if another than ours does."""
    point = None if weights in TASKS[component].weights else _registered(component).get(weights)
    return f"{point.dist.name}>={point.dist.version}" if point and point.dist else None


def find_bundle(component: str, weights: str) -> Bundle:
    """The component's bundle that has this name, or is in this folder."""
    bundle = open_bundle(_folder_of(component, weights))
    if (other := bundle.manifest.component) != component:
        raise ValueError(f"'{weights}' holds weights for {other}, not for {component}.")
    return bundle


def _folder_of(component: str, weights: str) -> Path:
    task = TASKS[component]
    if weights in task.weights:
        return task.weights[weights]
    registered = _registered(component)
    if weights in registered:
        found = registered[weights].load()
        return Path(found() if callable(found) else found)
    folder, command = Path(weights).expanduser(), task.install_commands.get(weights)
    # The source has a folder of the same name, which holds the distribution and is no bundle.
    if command and not (folder / MANIFEST_FILE).exists():
        raise ValueError(
            f"The '{weights}' weights are not installed. In a copy of the source, run: {command}"
        )
    if weights and folder.is_dir():
        return folder
    known = ", ".join(sorted({*task.weights, *registered, *task.install_commands}))
    raise ValueError(
        f"{component} has no weights named '{weights}', and there is no such folder. "
        f"The known names are: {known}."
    )
