"""The file in which a component keeps what it has learned.

It is a NumPy .npz archive, never holding pickles. `header` is UTF-8 JSON with the format version
and the component's settings. A weight table is a bit mask of its nonzero slots and their values:
float32, or integers times a scale once the table has been quantised. A byte of a mask has its first
slot in its lowest bit, or in format 1 in its highest.
"""

import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np

from .weights import Weights, empty_table

FORMAT_VERSION = 2
WEIGHTS_FILE = "weights.npz"


def pack(kind: str, state: Mapping[str, Any], tables: Mapping[str, Weights]) -> bytes:
    """`state` is JSON data, apart from any arrays among its top-level values."""
    arrays = {f"array.{key}": v for key, v in state.items() if isinstance(v, np.ndarray)}
    header: dict[str, Any] = {
        "format": FORMAT_VERSION,
        "kind": kind,
        "state": {key: v for key, v in state.items() if not isinstance(v, np.ndarray)},
        "tables": {},
    }
    for name, (values, scale) in tables.items():
        used = values != 0
        arrays[f"mask.{name}"] = np.packbits(used, bitorder="little")
        arrays[f"values.{name}"] = values[used]
        header["tables"][name] = {"size": len(values), "scale": scale}
    if any(array.dtype.hasobject for array in arrays.values()):
        raise TypeError("Arrays of Python objects cannot be saved.")
    arrays["header"] = np.frombuffer(json.dumps(header).encode(), dtype=np.uint8)
    buffer = io.BytesIO()
    is_quantised = any(weights.values.dtype == np.int8 for weights in tables.values())
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, array in arrays.items():
            # Floats hardly shrink, and inflating a quantised model would double its time to load.
            is_stored = is_quantised or array.dtype.kind == "f"
            method = zipfile.ZIP_STORED if is_stored else zipfile.ZIP_DEFLATED
            content = io.BytesIO()
            np.save(content, array, allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(f"{name}.npy"), content.getvalue(), method, 1)
    return buffer.getvalue()


def unpack(data: bytes, kind: str, source: str) -> tuple[dict[str, Any], dict[str, Weights]]:
    """The state and tables that `pack` was given. `source` names the data in errors."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            arrays = {}
            for name in archive.namelist():
                with archive.open(name) as member:
                    array = np.lib.format.read_array(member, allow_pickle=False)
                arrays[name.removesuffix(".npy")] = array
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
        mask, values = arrays[f"mask.{name}"], arrays[f"values.{name}"]
        if version == 1:
            mask = np.packbits(np.unpackbits(mask), bitorder="little")
        if (table := _expand(mask, values, about["size"])) is None:
            raise ValueError(f"{source} is damaged: the table '{name}' does not fit its mask.")
        tables[name] = Weights(table, about["scale"])
    return state, tables


def read_trained(folder: str | Path, kind: str) -> tuple[dict[str, Any], dict[str, Weights], str]:
    """The state, the tables and the file name of a trained component in a pipeline's folder."""
    file = Path(folder) / WEIGHTS_FILE
    if not file.is_file():
        raise ValueError(f"There is no {file}. Name the folder of a {kind} in a trained pipeline.")
    state, tables = unpack(file.read_bytes(), kind, str(file))
    if not state:
        raise ValueError(f"{file} was saved before it was trained.")
    return state, tables, str(file)


def _expand(mask: np.ndarray, values: np.ndarray, size: int) -> np.ndarray | None:
    table = empty_table(size, values.dtype)
    if values.dtype != np.int8:
        slots = np.flatnonzero(np.unpackbits(mask, count=size, bitorder="little").view(bool))
        if len(slots) != len(values):
            return None
        table[slots] = values
        return table
    from ..kernels.linear.masks import fill_marked  # a dictionary has no tables, and needs no numba

    words = np.concatenate([mask, np.zeros(-len(mask) % 8, np.uint8)]).view("<i8")
    return table if fill_marked(table, words, values) == len(values) else None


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
