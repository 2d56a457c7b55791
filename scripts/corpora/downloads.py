"""Downloads, kept in a folder, and the files inside them."""

import hashlib
import re
import shutil
import tarfile
import urllib.request
import zipfile
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

LISTS = Path(__file__).parents[2] / "assets" / "corpora"


def github(repository: str, commit: str) -> str:
    return f"https://codeload.github.com/{repository}/zip/{commit}"


def listed(name: str) -> list[str]:
    """The identifiers of the documents that our copy of a corpus has."""
    return (LISTS / f"{name}.txt").read_text(encoding="utf-8").split()


class Downloads:
    def __init__(self, folder: Path):
        self._folder = folder

    def file(self, url: str) -> Path:
        name = re.sub(r"[^\w.-]+", "_", url.partition("//")[2])[-80:]
        file = self._folder / f"{hashlib.sha256(url.encode()).hexdigest()[:8]}-{name}"
        if not file.exists():
            self._folder.mkdir(parents=True, exist_ok=True)
            part = file.with_name(f"{file.name}.part")
            try:
                with urllib.request.urlopen(url, timeout=60) as source, part.open("wb") as target:
                    shutil.copyfileobj(source, target)
            except OSError as error:
                raise ValueError(f"Cannot download {url} to {file}: {error}") from None
            part.rename(file)
        return file

    def member(self, url: str, pattern: str) -> bytes:
        return next(self.members(url, pattern))[1]

    def members(self, url: str, pattern: str) -> Iterator[tuple[PurePosixPath, bytes]]:
        """An archive's files whose paths end in the pattern, in order. A * may cross folders."""
        is_found = False
        for name, content in _files(self.file(url), pattern):
            is_found = True
            yield PurePosixPath(name), content
        if not is_found:
            raise ValueError(f"{url} holds no {pattern}.")


def _files(archive: Path, pattern: str) -> Iterator[tuple[str, bytes]]:
    def is_wanted(name: str) -> bool:
        return fnmatchcase(f"/{name}", f"*/{pattern}") and ".." not in name.split("/")

    if zipfile.is_zipfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            names = sorted(name for name in zipped.namelist() if not name.endswith("/"))
            yield from ((name, zipped.read(name)) for name in filter(is_wanted, names))
        return
    with tarfile.open(archive) as packed:
        for member in sorted(packed, key=lambda member: member.name):
            if is_wanted(member.name) and (content := packed.extractfile(member)):
                yield member.name, content.read()
