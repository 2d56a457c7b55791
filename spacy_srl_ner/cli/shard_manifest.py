"""What a folder of shards records of the run that fills it, and the lock that keeps it to one."""

import hashlib
import json
import logging
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from filelock import FileLock, Timeout

from .outputs import open_output

MANIFEST, _LOCK = ".srl-ner.json", ".srl-ner.lock"
# Format 1 has neither the weights' hashes nor the table's header, and says "0.1.0" for any release.
FORMAT_VERSION = 2
_UNKNOWN_TO_FORMAT_1 = ("release", "weights", "header")

_logger = logging.getLogger("spacy_srl_ner")


class Manifest(NamedTuple):
    settings: dict[str, Any]
    inputs: Sequence[str]

    def write(self, folder: Path) -> None:
        content = {
            "format_version": FORMAT_VERSION,
            "settings": self.settings,
            "n_inputs": len(self.inputs),
            "inputs": digest(self.inputs),
        }
        with open_output(folder / MANIFEST) as output:
            output.write(json.dumps(content, indent=2).encode())

    def check(self, folder: Path) -> int:
        """Raises unless the folder's run had these settings and the first of these files. Returns
        the version of its manifest."""
        try:
            stored = json.loads((folder / MANIFEST).read_bytes())
            version, then = stored["format_version"], dict(stored["settings"])
            is_known = version in range(1, FORMAT_VERSION + 1)
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            is_known = False
        if not is_known:
            cause = f"no {MANIFEST} that this release can read"
        elif changed := [
            f"other {key}" if key == "weights" else f"{key} {then.get(key)!r}, not {now!r}"
            for key, now in (dict.fromkeys(then) | self.settings).items()
            if now != then.get(key) and not (version == 1 and key in _UNKNOWN_TO_FORMAT_1)
        ]:
            cause = "; ".join(changed)
        elif digest(self.inputs[: stored["n_inputs"]]) != stored["inputs"]:
            cause = "other input files"
        else:
            return version
        raise ValueError(f"{folder} holds shards of a run with {cause}. Choose another folder.")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock however the run ends, so none is ever stale."""
    lock = FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise ValueError(
            f"Another run is writing to {folder}. Wait for it to end, or choose another folder."
        ) from None
    except NotImplementedError:
        _logger.warning("%s cannot be locked. Let only one command write to it.", folder)
    try:
        yield
    finally:
        lock.release()


def digest(values: Iterable[Any]) -> str:
    hashed = hashlib.sha256()
    for value in values:
        hashed.update(json.dumps(value).encode())
    return hashed.hexdigest()[:12]
