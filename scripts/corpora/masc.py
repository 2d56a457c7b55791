"""PropBank's MASC files, whose words are masked, joined with the words of MASC's Penn trees."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from .downloads import Downloads, github, listed

PROPBANK = github("propbank/propbank-release", "4abade0b53ce4a181e1d98b3518101c1a44d395a")
_TREES = github("lyonssp/cunning-linguist", "9621b921e7d5a09530b0f4564fbfa389e8aee4e5")
_LEAF = re.compile(r"\(([^\s()]+) ([^\s()]+)\)")
_WORD, _TAG = 3, 4


def joined(skeleton: str, trees: str) -> Iterator[str]:
    """Each sentence whose tags the trees have next, with their words. Others are left out."""
    leaves = [leaf for leaf in _LEAF.findall(trees) if leaf[0] != "-NONE-"]
    tags, done = [tag for tag, _ in leaves], 0
    for block in re.split(r"\n\s*\n", skeleton.strip()):
        rows = [line.split() for line in block.splitlines()]
        wanted = [row[_TAG] for row in rows]
        places = (i for i in range(done, len(tags)) if tags[i : i + len(rows)] == wanted)
        if (first := next(places, None)) is not None:
            done = first + len(rows)
            for row, (_, word) in zip(rows, leaves[first:done], strict=True):
                row[_WORD] = word
            yield "".join("\t".join(row) + "\n" for row in rows) + "\n"


def maker(split: str) -> Callable[[Downloads, Path, Path], None]:
    def make(downloads: Downloads, _: Path, target: Path) -> None:
        skeletons, trees = (
            {path.stem: content.decode(errors="replace") for path, content in found}
            for found in (
                downloads.members(PROPBANK, "data/oanc/masc/*.gold_skel"),
                downloads.members(_TREES, "*.mrg"),
            )
        )
        names = listed(f"masc_{split.replace('-', '_')}")
        if missing := [name for name in names if name not in skeletons or name not in trees]:
            raise ValueError(f"MASC's roles or trees lack {', '.join(missing)}.")
        blocks = (block for name in names for block in joined(skeletons[name], trees[name]))
        target.write_text("".join(blocks), encoding="utf-8")

    return make
