"""The colour of a label, and the text that goes with a mark."""

from collections.abc import Mapping
from colorsys import hls_to_rgb
from zlib import crc32

from rich.cells import cell_len, set_cell_size

from ..annotations.roles import base_role
from .passages import Mark

# Light backgrounds, all legible under dark text.
_COLORS = {
    "V": "#ffd966",
    "ARG0": "#a8d5ff",
    "ARG1": "#b4e8b0",
    "ARG2": "#ffc9a3",
    "ARG3": "#f9c0dd",
    "ARG4": "#a6e7e2",
    "ARG5": "#dfe3a0",
    "ARGM-NEG": "#ffb3b3",
    "ARGM-TMP": "#dccbff",
    "ARGM-LOC": "#e6d3b8",
    "protein": "#c5cdff",
    "DNA": "#9fe6d2",
    "RNA": "#e2ef9b",
    "cell_line": "#f5c2f0",
    "cell_type": "#ffd0c2",
    "gene": "#c5cdff",
    "chemical": "#9fe6d2",
    "disease": "#ffc4c4",
    "species": "#e2ef9b",
    "variant": "#f2d5a9",
    "PERSON": "#d9c8ff",
    "ORG": "#a9e5ee",
    "LOC": "#ffd6a0",
    "speaker": "#a8d5ff",
    "cue": "#ffd966",
    "content": "#e4f2d9",
}
_LIGHTNESSES = (0.76, 0.82, 0.88)
_OTHER_MODIFIERS = "#dde2ea"


def color(label: str, chosen: Mapping[str, str] | None = None) -> str:
    """Continuations and references take their role's colour."""
    for colors in (chosen or {}, _COLORS):
        for name in (label, base_role(label)):
            if name in colors:
                return colors[name]
    if base_role(label).startswith("ARGM"):
        return _OTHER_MODIFIERS
    return _from_name(label)


def _from_name(label: str) -> str:
    """A light colour that is the same on every page. Two labels seldom get the same one."""
    shade, hue = divmod(crc32(label.encode()), 360)
    channels = hls_to_rgb(hue / 360, _LIGHTNESSES[shade % len(_LIGHTNESSES)], 0.7)
    return "#" + bytes(round(255 * channel) for channel in channels).hex()


def shortened(text: str, longest: int) -> str:
    """To so many columns of a screen."""
    return set_cell_size(text, longest - 1).rstrip() + "…" if cell_len(text) > longest else text


def hover_text(mark: Mark) -> str:
    lines = [
        f"{mark.label}: {mark.description}" if mark.description else mark.label,
        f"VerbNet: {', '.join(mark.verbnet_roles)}" if mark.verbnet_roles else None,
        None if mark.score is None else f"score {mark.score:.2f}",
        mark.error,
    ]
    return "\n".join(filter(None, lines))
