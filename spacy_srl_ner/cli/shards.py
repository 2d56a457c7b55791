"""A folder of output files, which a second run completes rather than repeats.

A shard's name holds its number and a digest of its records, and it appears only when whole. So a
file of the right name is finished, and one of another name was made from input that has changed.
"""

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..formats.articles.sections import SECTION_KEY
from ..formats.records.reader import Record
from ..formats.text import FormatError
from ..learning.batching import chunks
from .batches import Job, Numbered, batches, good_records, reported
from .outputs import open_output
from .reporting import Report, say
from .shard_manifest import FORMAT_VERSION, MANIFEST, Manifest, digest, locked
from .workers import Runner

Items = Iterable[Record | FormatError]

SHARD_SIZE = 1000

_MAX_CHARS = 50_000_000  # a shard's records are held in memory
_SHARD = re.compile(r"part-(\d{6,})-([0-9a-f]{12}|incomplete)\..+")
_SET_ASIDE = ".release-0.1.0"


@contextmanager
def open_shards(
    path: Path, size: int, settings: dict[str, Any], inputs: Sequence[Path]
) -> Iterator["ShardFolder"]:
    """Raises if the folder is in use, or has shards from other settings or files. Files may be
    added."""
    if path.exists() and not path.is_dir():
        raise ValueError(f"{path} is a file, and shards need a folder.")
    path.mkdir(parents=True, exist_ok=True)
    names = [str(file.resolve()) if file.exists() else str(file) for file in inputs]
    with locked(path):
        yield ShardFolder(path, size, Manifest({**settings, "shard_size": size}, names))


class ShardFolder:
    def __init__(self, path: Path, size: int, manifest: Manifest):
        self.path, self.size, self._manifest = path, size, manifest
        self._existing: dict[int, set[Path]] = {}
        for file in path.iterdir():
            if match := _SHARD.fullmatch(file.name):
                self._existing.setdefault(int(match[1]), set()).add(file)
        self._is_older = bool(self._existing) and manifest.check(path) < FORMAT_VERSION

    def write(
        self,
        job: Job,
        items: Items,
        run: Runner,
        report: Report,
        read_again: Callable[[], Items] | None,
    ) -> None:
        """`read_again` gives the items once more, unless they came through a pipe."""
        if self._is_older:
            if self._is_finished_by_older(job, items, report):
                return
            items = self._set_aside(read_again)
        self._manifest.write(self.path)
        started: deque[tuple[int, str, int]] = deque()  # number, digest and count of batches
        n_skipped = 0

        def unfinished_batches() -> Iterator[list[Numbered]]:
            nonlocal n_skipped
            for number, shard in self._shards(items):
                records = list(good_records(shard, report))
                own = digest(
                    [n, record.text, record.fields, *record.passages] for n, record in records
                )
                finished = self._name(number, own, job)
                if finished in self._existing.get(number, ()):
                    self._remove_stale(number, finished)
                    n_skipped += 1
                elif parts := list(batches(records)):
                    started.append((number, own, len(parts)))
                    yield from parts

        results = run(job, unfinished_batches())
        n_written = 0
        for first in results:
            number, own, n_batches = started.popleft()
            whole = list(chain([first], islice(results, n_batches - 1)))
            # A record that failed in the pipeline may not fail next time.
            is_complete = not any(result.errors for result in whole)
            file = self._name(number, own if is_complete else "incomplete", job)
            with open_output(file, tidies=False) as output:
                job.encoder.write(output, reported(whole, report))
            self._remove_stale(number, file)
            n_written += 1
        self._sum_up(n_written, n_skipped)

    def _shards(self, items: Items) -> Iterator[tuple[int, list[tuple[int, Record | FormatError]]]]:
        # Bad records keep their places, so mending one changes a single shard.
        return enumerate(chunks(enumerate(items, 1), _size, self.size, _MAX_CHARS))

    def _is_finished_by_older(self, job: Job, items: Items, report: Report) -> bool:
        """Whether release 0.1.0 wrote every shard. If so, the folder stays as it is."""
        errors, finished = [], []
        for number, shard in self._shards(items):
            errors += [item for _, item in shard if isinstance(item, FormatError)]
            if records := [
                [n, *_as_released(item)] for n, item in shard if isinstance(item, Record)
            ]:
                if self._name(number, digest(records), job) not in self._existing.get(number, ()):
                    return False
                finished.append(number)
        for error in errors:
            report.error(error)
        for number in finished:
            del self._existing[number]
        self._sum_up(0, len(finished))
        return True

    def _set_aside(self, read_again: Callable[[], Items] | None) -> Items:
        cause = f"{self.path} holds shards of release 0.1.0, whose weights and columns differ"
        if read_again is None:
            raise ValueError(f"{cause}. Choose another folder.")
        aside = self.path / _SET_ASIDE
        aside.mkdir(exist_ok=True)
        for file in (*chain.from_iterable(self._existing.values()), self.path / MANIFEST):
            file.replace(aside / file.name)
        self._existing = {}
        say(f"warning: {cause}. They are now in {aside}, and all are written again.")
        return read_again()

    def _sum_up(self, n_written: int, n_skipped: int) -> None:
        say(
            f"{self.path}: wrote {n_written:,} shard(s), and skipped {n_skipped:,} finished before."
        )
        if left := sorted(file for files in self._existing.values() for file in files):
            say(f"warning: {len(left)} shard(s) match no input any longer, such as {left[0]}.")

    def _name(self, number: int, own: str, job: Job) -> Path:
        return self.path / f"part-{number:06}-{own}{job.encoder.suffix}"

    def _remove_stale(self, number: int, current: Path) -> None:
        for file in self._existing.pop(number, set()) - {current}:
            file.unlink(missing_ok=True)


def _size(item: tuple[int, Record | FormatError]) -> int:
    return len(item[1].text) if isinstance(item[1], Record) else 0


def _as_released(record: Record) -> list[Any]:
    """What release 0.1.0 digested, whose readers gave no sections and fewer fields."""
    fields = {key: value for key, value in record.fields.items() if key not in record.later_names}
    passages = (
        each._replace(infons={"type": each.infons["type"]})
        if list(each.infons) == ["type", SECTION_KEY]
        else each
        for each in record.passages
    )
    return [record.text, fields, *passages]
