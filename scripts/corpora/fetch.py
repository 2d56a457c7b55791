"""Make those corpora that are missing, and compare them all with the copies that we trained on."""

import hashlib
import shutil
from collections.abc import Iterable
from pathlib import Path

import srsly
import typer

from .downloads import LISTS, Downloads
from .sources import SOURCES

OUR_HASHES = LISTS / "sha256.json"


def hash_of(path: Path, patterns: Iterable[str] = ("*",)) -> str:
    """A file's SHA-256, or that of a folder's list of files and theirs."""
    if path.is_file():
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    files = {file for pattern in patterns for file in path.rglob(pattern) if file.is_file()}
    names = sorted(file.relative_to(path).as_posix() for file in files)
    listing = "".join(f"{hash_of(path / name)}  {name}\n" for name in names)
    return hashlib.sha256(listing.encode()).hexdigest()


def entries(prefixes: Iterable[str]) -> list[str]:
    """The sources at or below these paths, in the order in which they are made."""
    wanted = [f"{prefix.rstrip('/')}/" for prefix in prefixes]
    if unknown := [p for p in wanted if not any(f"{name}/".startswith(p) for name in SOURCES)]:
        raise ValueError(f"No corpus lies at {unknown[0]}.")
    return [name for name in SOURCES if f"{name}/".startswith(tuple(wanted))]


def hashes(corpora: Path, prefixes: Iterable[str]) -> dict[str, str]:
    """For a bundle to record."""
    return {name: hash_of(corpora / name, SOURCES[name].patterns) for name in entries(prefixes)}


def fetch(name: str, corpora: Path, downloads: Downloads, expected: str) -> bool:
    """Returns whether the copy is ours. A download that should be, and is not, is refused."""
    source, target = SOURCES[name], corpora / name
    if not target.exists():
        staging = target.parent / ".unfinished"
        shutil.rmtree(staging, ignore_errors=True)
        staging.mkdir(parents=True)
        source.make(downloads, corpora, made := staging / target.name)
        if source.is_exact and hash_of(made, source.patterns) != expected:
            raise ValueError(
                f"{made} is not what we trained on. Delete the download and try again, or move "
                f"it to {target} to use it all the same."
            )
        made.rename(target)
        staging.rmdir()
    return hash_of(target, source.patterns) == expected


def main(corpora: Path, names: list[str], downloads: Path = Path("downloads")) -> None:
    """NAMES are paths in CORPORA, such as masc or biomedical/raw."""
    ours = srsly.read_json(OUR_HASHES)
    try:
        for name in entries(names):
            if not fetch(name, corpora, Downloads(downloads), ours[name]):
                print(f"{name} differs from our copy, so the weights will differ a little.")
    except ValueError as error:
        raise SystemExit(str(error)) from None


if __name__ == "__main__":
    typer.run(main)
