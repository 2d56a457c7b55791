"""Unpack the downloaded repositories into the corpora folder. Corpora already there are kept."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import typer


def main(downloads: Path, corpora: Path, names: list[str]) -> None:
    for name in names:
        archive = downloads / f"{name}.zip"
        if (corpora / name).exists():
            continue
        if not archive.exists():
            raise SystemExit(
                f"{corpora / name} is missing. Run `python -m spacy project assets` first, or "
                "name a folder that has it with --vars.corpora."
            )
        corpora.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=corpora) as staging:
            shutil.unpack_archive(archive, staging)
            (top,) = Path(staging).iterdir()
            top.rename(corpora / name)


if __name__ == "__main__":
    typer.run(main)
