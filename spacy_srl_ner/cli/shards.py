"""A folder of output files, which a second run completes rather than repeats.

A shard's name holds its number and a digest of its records, and it appears only when whole. So a
file of the right name is finished, and one of another name was made from input that has changed.
"""

import hashlib
import json
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..formats.records.reader import Record
from ..formats.text import FormatError
from ..learning.batching import chunks
from .batches import Job, Numbered, batches, good_records, reported
from .outputs import UNFINISHED_SUFFIX, open_output
from .reporting import Report, say
from .workers import Runner

SHARD_SIZE = 1000
MANIFEST = ".srl-ner.json"
MANIFEST_VERSION = 1

_MAX_CHARS = 50_000_000  # a shard's records are held in memory
_SHARD = re.compile(r"part-(\d{6,})-([0-9a-f]{12}|incomplete)\..+")


class ShardFolder:
    def __init__(self, path: Path, size: int, settings: dict[str, Any], inputs: Sequence[Path]):
        """Raises if the folder has shards from other settings or files. Files may be added."""
        self.path, self.size = path, size
        if path.exists() and not path.is_dir():
            raise ValueError(f"{path} is a file, and shards need a folder.")
        path.mkdir(parents=True, exist_ok=True)
        self._existing: dict[int, set[Path]] = {}
        for file in path.iterdir():
            if match := _SHARD.fullmatch(file.name):
                self._existing.setdefault(int(match[1]), set()).add(file)
        settings = {**settings, "shard_size": size}
        names = [str(file.resolve()) if file.exists() else str(file) for file in inputs]
        if self._existing:
            self._check_manifest(settings, names)
        for file in path.glob(f".part-*{UNFINISHED_SUFFIX}"):
            file.unlink()
        manifest = {
            "format_version": MANIFEST_VERSION,
            "settings": settings,
            "n_inputs": len(names),
            "inputs": _digest(names),
        }
        with open_output(path / MANIFEST) as output:
            output.write(json.dumps(manifest, indent=2).encode())

    def write(
        self, job: Job, items: Iterable[Record | FormatError], run: Runner, report: Report
    ) -> None:
        started: deque[tuple[int, str, int]] = deque()  # number, digest and count of batches
        n_shards = n_skipped = 0

        def unfinished_batches() -> Iterator[list[Numbered]]:
            nonlocal n_shards, n_skipped
            # Bad records keep their places, so mending one changes a single shard.
            for shard in chunks(enumerate(items, 1), _size, self.size, _MAX_CHARS):
                number, n_shards = n_shards, n_shards + 1
                records = list(good_records(shard, report))
                digest = _digest(
                    [n, record.text, record.fields, *record.passages] for n, record in records
                )
                finished = self._name(number, digest, job)
                if finished in self._existing.get(number, ()):
                    self._remove_stale(number, finished)
                    n_skipped += 1
                elif parts := list(batches(records)):
                    started.append((number, digest, len(parts)))
                    yield from parts

        results = run(job, unfinished_batches())
        n_written = 0
        for first in results:
            number, digest, n_batches = started.popleft()
            whole = list(chain([first], islice(results, n_batches - 1)))
            # A record that failed in the pipeline may not fail next time.
            is_complete = not any(result.errors for result in whole)
            file = self._name(number, digest if is_complete else "incomplete", job)
            with open_output(file) as output:
                job.encoder.write(output, reported(whole, report))
            self._remove_stale(number, file)
            n_written += 1
        say(
            f"{self.path}: wrote {n_written:,} shard(s), and skipped {n_skipped:,} finished before."
        )
        if left := sorted(file for files in self._existing.values() for file in files):
            say(f"warning: {len(left)} shard(s) match no input any longer, such as {left[0]}.")

    def _name(self, number: int, digest: str, job: Job) -> Path:
        return self.path / f"part-{number:06}-{digest}{job.encoder.suffix}"

    def _remove_stale(self, number: int, current: Path) -> None:
        for file in self._existing.pop(number, set()) - {current}:
            file.unlink(missing_ok=True)

    def _check_manifest(self, settings: dict[str, Any], names: Sequence[str]) -> None:
        try:
            manifest = json.loads((self.path / MANIFEST).read_bytes())
            is_known = manifest["format_version"] == MANIFEST_VERSION
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            is_known = False
        if not is_known:
            cause = f"no {MANIFEST} that this release can read"
        elif changed := [key for key in settings if settings[key] != manifest["settings"].get(key)]:
            cause = "; ".join(
                f"{key} {manifest['settings'].get(key)!r}, not {settings[key]!r}" for key in changed
            )
        elif _digest(names[: manifest["n_inputs"]]) != manifest["inputs"]:
            cause = "other input files"
        else:
            return
        raise ValueError(f"{self.path} holds shards of a run with {cause}. Choose another folder.")


def _size(item: tuple[int, Record | FormatError]) -> int:
    return len(item[1].text) if isinstance(item[1], Record) else 0


def _digest(values: Iterable[Any]) -> str:
    digest = hashlib.sha256()
    for value in values:
        digest.update(json.dumps(value).encode())
    return digest.hexdigest()[:12]
