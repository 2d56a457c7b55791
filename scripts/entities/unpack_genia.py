"""Take GENIA's terms out of their archive, unless the corpora folder has them already."""

import hashlib
import tarfile
from pathlib import Path

import typer

TERMS = "genia/GENIAcorpus3.02.xml"
TAGS = ("genia/pos/GENIAtrain.pos", "genia/pos/GENIAtest.pos")

_ARCHIVE = "GENIAcorpus3.02.tgz"
_SHA256 = "85b2aede313308c33783ba508d054d0af0ff9c7e48490f0db5168a9f88d74d1c"


def require(*files: Path) -> None:
    if missing := [str(file) for file in files if not file.is_file()]:
        raise SystemExit(
            f"Missing: {', '.join(missing)}. Run `python -m spacy project assets`, or download "
            "from the addresses in project.yml, or name a folder that has GENIA with "
            "--vars.corpora."
        )


def main(downloads: Path, corpora: Path) -> None:
    terms, archive = corpora / TERMS, downloads / _ARCHIVE
    if terms.exists():
        return
    require(archive)
    if hashlib.sha256(archive.read_bytes()).hexdigest() != _SHA256:
        raise SystemExit(f"{archive} is damaged, or another file. Delete it and fetch it again.")
    with tarfile.open(archive) as members:
        member = next(member for member in members if Path(member.name).name == terms.name)
        content = members.extractfile(member)
        assert content is not None
        terms.parent.mkdir(parents=True, exist_ok=True)
        terms.write_bytes(content.read())


if __name__ == "__main__":
    typer.run(main)
