"""Write the word list of the name tagger, from the spacy-lookups-data package: how much more often
a word has a capital than not, and the Brown cluster of that spelling. The encoder's own list
speaks for the commonest spelling, and so knows "turkey" and "bill" but not "Turkey" and "Bill"."""

import math
from collections import defaultdict
from pathlib import Path

import srsly
import typer
from spacy.util import load_language_data, registry

from spacy_srl_ner.syntax.word_list import FORMAT_VERSION
from spacy_srl_ner.syntax.words import word_form

_GROUP_BITS = 8  # of the path through the cluster tree, which is stored lowest bit first
_COMMONEST = 150_000  # spellings, whose words are listed even without a cluster
_MOST_LOG_ODDS = 5


def main(output: Path) -> None:
    tables = registry.lookups.get("en")
    log_shares = load_language_data(tables["lexeme_prob"])  # from the commonest spelling down
    rarest = math.exp(min(log_shares.values()))
    shares: defaultdict[str, list[float]] = defaultdict(lambda: [rarest, rarest])
    for text, log_share in log_shares.items():
        if text[0].isalpha():
            shares[word_form(text)][text[0].isupper()] += math.exp(log_share)
    clusters: dict[str, int] = {}
    for text, cluster in load_language_data(tables["lexeme_cluster"]).items():
        # A word in capitals may only be shouted.
        if cluster and text[0].isupper() and (text.istitle() or word_form(text) not in clusters):
            clusters[word_form(text)] = cluster
    common = {word_form(text) for text in list(log_shares)[:_COMMONEST]}
    classes = {}
    for word in sorted((clusters.keys() | common) & shares.keys()):
        lower, capital = shares[word]
        odds = max(-_MOST_LOG_ODDS, min(round(math.log(capital / lower)), _MOST_LOG_ODDS))
        path = clusters.get(word)
        classes[word] = [
            str(odds),
            *((str(path % 2**_GROUP_BITS), str(path)) if path else ("", "")),
        ]
    srsly.write_json(output, {"format": FORMAT_VERSION, "classes": classes})
    print(f"{len(classes)} words")


if __name__ == "__main__":
    typer.run(main)
