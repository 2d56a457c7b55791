"""Text to relations, against all of en_core_web_sm, in CPU time on one core.

The systems take turns on each hundred abstracts, and none sees a text twice. Run it after
`srl-ner compile`.
"""

from pathlib import Path
from time import process_time

import typer

import spacy_srl_ner
from spacy_srl_ner.ready.tasks import PURPOSES

from .linking import abstracts
from .speed.systems import HOST, ON_OPENBLAS, Peers, load

_ROUND = 100
_OURS = "text to relations"


def main(corpora: Path, host: str = HOST, rounds: int = 2) -> None:
    texts, pipes = abstracts(corpora), PURPOSES["pubmed"]
    systems = {name: load(name, Peers(host, "")) for name in (HOST, HOST + ON_OPENBLAS)}
    systems[_OURS] = spacy_srl_ner.load(*pipes)
    seconds, n_words = dict.fromkeys(systems, 0.0), 0
    for number in range(rounds + 1):  # the first warms up
        some = texts[number * _ROUND : (number + 1) * _ROUND]
        n_words += sum(len(text.split()) for text in some) * (number > 0)
        for name, nlp in systems.items():
            started = process_time()
            sum(map(len, nlp.pipe(some)))
            seconds[name] += (process_time() - started) * (number > 0)
    for name, own in seconds.items():
        print(
            f"{name}: {n_words / own:,.0f} words a second, {own / seconds[_OURS]:.2f} of our time"
        )


if __name__ == "__main__":
    typer.run(main)
