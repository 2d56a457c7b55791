"""The weights that `srl` and `bio_ner` know by name: ours, and those of other packages."""

from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

from .bundle import MANIFEST_FILE, Bundle, open_bundle

ENTRY_POINTS = "spacy_srl_ner_weights"
DEFAULT_WEIGHTS = {"srl": "fast", "bio_ner": "jnlpba"}

_FOLDER = Path(__file__).parent / "weights"
_BUILT_IN = {
    "srl": {"fast": _FOLDER / "srl"},
    "bio_ner": {"jnlpba": _FOLDER / "bio_ner", "pubmed": _FOLDER / "pubmed"},
}
# Ours too, but in distributions of their own.
_INSTALL_COMMANDS = {("srl", "accurate"): "python -m pip install . ./accurate"}


def _registered(component: str) -> dict[str, EntryPoint]:
    """An entry point is named COMPONENT.NAME, and is a folder or a function that returns one."""
    points = ((*point.name.partition("."), point) for point in entry_points(group=ENTRY_POINTS))
    return {name: point for owner, _, name, point in points if owner == component}


def is_name(component: str, weights: str) -> bool:
    """A name wins over a folder of that name, which can be written ./NAME."""
    return weights in _BUILT_IN[component] or weights in _registered(component)


def find_bundle(component: str, weights: str) -> Bundle:
    """The bundle for `srl` or `bio_ner` that has this name, or is in this folder."""
    bundle = open_bundle(_folder_of(component, weights))
    if (other := bundle.manifest.component) != component:
        raise ValueError(f"'{weights}' holds weights for {other}, not for {component}.")
    return bundle


def _folder_of(component: str, weights: str) -> Path:
    if weights in _BUILT_IN[component]:
        return _BUILT_IN[component][weights]
    registered = _registered(component)
    if weights in registered:
        found = registered[weights].load()
        return Path(found() if callable(found) else found)
    folder, command = Path(weights).expanduser(), _INSTALL_COMMANDS.get((component, weights))
    # The source has a folder of the same name, which holds the distribution and is no bundle.
    if command and not (folder / MANIFEST_FILE).exists():
        raise ValueError(
            f"The '{weights}' weights are not installed. In a copy of the source, run: {command}"
        )
    if weights and folder.is_dir():
        return folder
    separate = (name for owner, name in _INSTALL_COMMANDS if owner == component)
    known = ", ".join(sorted({*_BUILT_IN[component], *registered, *separate}))
    raise ValueError(
        f"{component} has no weights named '{weights}', and there is no such folder. "
        f"The known names are: {known}."
    )
