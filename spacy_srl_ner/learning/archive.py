"""The file in which a component keeps what it has learned.

It is a NumPy .npz archive, never holding pickles. `header` is UTF-8 JSON with the format version
and the component's settings. A weight table is a bit mask of its nonzero slots and their values:
float32, or int16 times a scale once the table has been quantised.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np

FORMAT_VERSION = 1
WEIGHTS_FILE = "weights.npz"


def pack(kind: str, state: Mapping[str, Any], tables: Mapping[str, np.ndarray]) -> bytes:
    """`state` is JSON data, apart from any arrays among its top-level values."""
    arrays = {f"array.{key}": v for key, v in state.items() if isinstance(v, np.ndarray)}
    header: dict[str, Any] = {
        "format": FORMAT_VERSION,
        "kind": kind,
        "state": {key: v for key, v in state.items() if not isinstance(v, np.ndarray)},
        "tables": {},
    }
    for name, weights in tables.items():
        used = weights != 0
        values, scale = _smallest_exact_form(weights[used])
        arrays[f"mask.{name}"], arrays[f"values.{name}"] = np.packbits(used), values
        header["tables"][name] = {"size": len(weights), "scale": scale}
    if any(array.dtype.hasobject for array in arrays.values()):
        raise TypeError("Arrays of Python objects cannot be saved.")
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.lib.format.write_array(member, array, allow_pickle=False)
    return buffer.getvalue()


def unpack(data: bytes, kind: str, source: str) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """The state and tables that `pack` was given. `source` names the data in errors."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            arrays = {
                name.removesuffix(".npy"): np.load(
                    io.BytesIO(archive.read(name)), allow_pickle=False
                )
                for name in archive.namelist()
            }
        header = json.loads(arrays["header"].tobytes())
        version = header["format"]
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError) as error:
        raise ValueError(
            f"{source} is truncated or damaged ({error}). Copy or install the model again."
        ) from error
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{source} is in weights format {version}, and this release reads up to format "
            f"{FORMAT_VERSION}. Upgrade spacy-srl-ner."
        )
    if header["kind"] != kind:
        raise ValueError(f"{source} holds weights for {header['kind']}, not for {kind}.")
    state = header["state"]
    state.update({k.removeprefix("array."): v for k, v in arrays.items() if k.startswith("array.")})
    tables = {}
    for name, about in header["tables"].items():
        used = np.unpackbits(arrays[f"mask.{name}"], count=about["size"]).view(bool)
        tables[name] = np.zeros(about["size"], dtype=np.float32)
        tables[name][np.flatnonzero(used)] = arrays[f"values.{name}"] * np.float32(about["scale"])
    return state, tables


def quantise(weights: np.ndarray, levels: int) -> np.ndarray:
    """Round to a grid with `levels` to 2 * `levels` steps up to the largest weight.

    The smallest weights become zero. The step is a power of two, so saving loses nothing more.
    """
    largest = float(np.abs(weights).max())
    if largest == 0:
        return weights
    step = np.float32(2.0 ** np.floor(np.log2(largest / levels)))
    return np.round(weights / step) * step


def _smallest_exact_form(values: np.ndarray) -> tuple[np.ndarray, float]:
    if len(values):
        scale = 2.0 ** np.floor(np.log2(np.abs(values).min()))
        steps = values.astype(np.float64) / scale
        if np.abs(steps).max() <= np.iinfo(np.int16).max and (steps == np.round(steps)).all():
            return steps.astype(np.int16), float(scale)
    return values, 1.0


class Archived:
    """spaCy's other three ways to save and load, for a component with `to_bytes` and `load`."""

    name: str

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        raise NotImplementedError

    def load(self, data: bytes, source: str) -> Self:
        """`source` names the data in errors."""
        raise NotImplementedError

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        return self.load(bytes_data, f"The data for '{self.name}'")

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        (Path(path) / WEIGHTS_FILE).write_bytes(self.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        file = Path(path) / WEIGHTS_FILE
        return self.load(file.read_bytes(), str(file))
