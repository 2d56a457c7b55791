"""Plot the README's table of weights: accuracy against speed."""

import re
from pathlib import Path
from typing import NamedTuple

import typer
from matplotlib.figure import Figure

_FIGURE = r"\[([\d.]+)\]\(.*?\)"
_ROW = re.compile(rf"^\| (.+?) \|.*?\| {_FIGURE} on ([\w ]+?) \| {_FIGURE} \|$", re.MULTILINE)
_TICKS = (0.3, 1, 3, 10, 30)


class Choice(NamedTuple):
    name: str
    score: float
    corpus: str
    speed: float


def read_choices(readme: str) -> list[Choice]:
    return [
        Choice(re.sub('[`"]|, the default', "", name), float(score), corpus, float(speed))
        for name, score, corpus, speed in _ROW.findall(readme)
    ]


def main(readme: Path = Path("README.md"), output: Path = Path("docs/images/choices.png")) -> None:
    choices = read_choices(readme.read_text(encoding="utf-8"))
    corpora = list(dict.fromkeys(choice.corpus for choice in choices))
    figure = Figure(figsize=(3.1 * len(corpora), 2.7), layout="constrained")
    for axes, corpus in zip(figure.subplots(1, len(corpora)), corpora, strict=True):
        own = [choice for choice in choices if choice.corpus == corpus]
        for name, score, _, speed in own:
            axes.plot(speed, score, "o", color="#0b62a4")
            axes.annotate(name, (speed, score), (0, 7), textcoords="offset points", ha="center")
        middle = sum(choice.score for choice in own) / len(own)
        axes.axvline(1, color="#c8641b", linestyle="--", linewidth=1, zorder=0)
        axes.text(1.08, middle - 4.7, "en_core_web_sm", color="#c8641b", size="small")
        axes.set(title=f"F1 on {corpus.removeprefix('the ')}", xscale="log", xlim=(0.15, 45))
        axes.set(xlabel="times as fast", ylim=(middle - 5, middle + 5))
        axes.set_xticks(_TICKS, map(str, _TICKS))
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(output, dpi=110)


if __name__ == "__main__":
    typer.run(main)
