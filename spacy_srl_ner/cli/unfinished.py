"""Files that appear whole or not at all, and leave nothing behind."""

import errno
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

if sys.platform != "win32":
    import fcntl

_NAME = re.compile(r"\..+\.\d+\.unfinished")
_LONGEST_STEM = 200  # bytes, of the 255 that a name may have
_FAILED_WRITES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


@contextmanager
def replacing(output: Path, is_worthless: Callable[[], bool]) -> Iterator[IO[bytes]]:
    """A hidden file that takes the place of `output` at the end, unless `is_worthless` by then."""
    path = output.resolve()
    stem = os.fsdecode(os.fsencode(path.name)[:_LONGEST_STEM])
    unfinished = path.with_name(f".{stem}.{os.getpid()}.unfinished")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with _create_held(unfinished) as file:
            if path.exists():
                shutil.copymode(path, unfinished)
            yield file
            file.flush()
            os.fsync(file.fileno())
            if sys.platform == "win32":  # which renames no open file
                file.close()
            if not is_worthless():
                unfinished.replace(path)
    except OSError as error:
        is_ours = error.filename in (unfinished, str(unfinished))
        if is_ours or (error.filename is None and error.errno in _FAILED_WRITES):
            raise OSError(error.errno, error.strerror, str(output)) from None
        raise
    finally:
        with suppress(OSError):
            unfinished.unlink()


def remove_abandoned(folder: Path) -> None:
    """The unfinished files of runs that were killed. A run that lives holds a lock on its own."""
    with suppress(OSError):
        for name in filter(_NAME.fullmatch, os.listdir(folder)):  # noqa: PTH208  (no Path for each)
            with suppress(OSError):
                if sys.platform == "win32":  # which deletes no open file
                    (folder / name).unlink()
                else:
                    with (folder / name).open("r+b") as file:
                        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        (folder / name).unlink()


def _create_held(path: Path) -> IO[bytes]:
    while True:
        file = path.open("wb")
        if sys.platform != "win32":
            with suppress(OSError):  # where nothing can be locked, nothing is removed either
                fcntl.flock(file, fcntl.LOCK_EX)
        if path.exists():  # or else another run took it for abandoned before we held it
            return file
        file.close()
