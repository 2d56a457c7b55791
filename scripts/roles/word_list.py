"""Write the word list: lemmas and parts of speech from the frame files, and Brown clusters from
the spacy-lookups-data package."""

from collections import defaultdict
from pathlib import Path

import srsly
import typer
from spacy.util import load_language_data, registry

from spacy_srl_ner.srl.inventory import read_rolesets_file
from spacy_srl_ner.syntax.word_list import FORMAT_VERSION
from spacy_srl_ner.syntax.words import word_form

_GROUP_BITS = 8  # of the path through the cluster tree, which is stored lowest bit first
_ENDINGS = {"v": ("s", "es", "d", "ed", "ing"), "n": ("s", "es"), "j": ()}


def inflections(lemma: str, pos: str) -> set[str]:
    """Every regular spelling that the lemma might take. Those that are no word do no harm."""
    stems = {lemma, lemma.removesuffix("e"), lemma + lemma[-1], lemma.removesuffix("y") + "i"}
    return {stem + ending for stem in stems for ending in _ENDINGS[pos]}


def main(rolesets: Path, output: Path, size: int = 80_000) -> None:
    aliases = {
        (text.lower(), pos)
        for roleset in read_rolesets_file(rolesets).values()
        for text, pos in roleset["aliases"]
        if text.isalpha()
    }
    listed: defaultdict[str, set[str]] = defaultdict(set)
    for lemma, pos in aliases:
        listed[lemma].add(pos)
        for form in inflections(lemma, pos):
            listed[form].add(f"{pos}+")
    clusters: dict[str, int] = {}
    # The table runs from the commonest spelling down, so that spelling speaks for the word.
    for word, cluster in load_language_data(registry.lookups.get("en")["lexeme_cluster"]).items():
        if cluster and len(clusters) < size:
            clusters.setdefault(word_form(word), cluster)
    classes = {
        word: [
            " ".join(sorted(listed.get(word, ()))),
            str(clusters[word] % 2**_GROUP_BITS) if word in clusters else "",
            str(clusters.get(word, "")),
        ]
        for word in sorted(clusters.keys() | {lemma for lemma, _ in aliases})
    }
    lemmas = sorted({lemma for lemma, _ in aliases})
    srsly.write_json(output, {"format": FORMAT_VERSION, "lemmas": lemmas, "classes": classes})
    print(f"{len(classes)} words, {len(lemmas)} lemmas")


if __name__ == "__main__":
    typer.run(main)
