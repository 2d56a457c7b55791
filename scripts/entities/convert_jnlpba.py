"""Write JNLPBA's splits as DocBins of abstracts, with GENIA's spacing, tags and nested terms."""

from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import accumulate, islice
from pathlib import Path

import spacy
import typer
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs, write_docs
from spacy_srl_ner.formats.corpora.genia import Abstract, read_genia_tags, read_genia_terms
from spacy_srl_ner.formats.corpora.iob import ID_KEY, read_iob

TERMS = "genia/GENIAcorpus3.02.xml"
TAGS = ("genia/pos/GENIAtrain.pos", "genia/pos/GENIAtest.pos")
DEV_EVERY = 10
# The official test abstracts that are also training abstracts. Nothing is learned from them.
IN_BOTH = frozenset(
    ["98230439", "98282480", "98295832", "98305722", "98322350"]
    + ["98325368", "98339383", "98349401", "98362153", "98374270"]
)


def read_training_file(corpora: Path, vocab: Vocab) -> dict[str, Doc]:
    """The abstracts by MEDLINE number. One occurs twice, and is kept once."""
    docs = read_iob(corpora / "jnlpba/Genia4ERtask2.iob2", vocab)
    return {doc.user_data[ID_KEY]: doc for doc in docs}


def is_dev(position: int) -> bool:
    return position % DEV_EVERY == DEV_EVERY - 1


def locate(words: Sequence[str], text: str) -> list[tuple[int, int] | None]:
    """The characters of the text that each word covers, or None where the two differ."""
    words = ['"' if word in ("``", "''") and word not in text else word for word in words]
    places = [i for i, character in enumerate(text) if not character.isspace()]
    ours, theirs = "".join(words), "".join(text[i] for i in places)
    blocks = [(0, 0, len(ours))]
    if ours != theirs:
        blocks = list(SequenceMatcher(None, ours, theirs, autojunk=False).get_matching_blocks())
    place = {a + i: places[b + i] for a, b, size in blocks for i in range(size)}
    bounds = list(accumulate(map(len, words), initial=0))
    return [
        (place[start], place[end - 1] + 1) if start in place and end - 1 in place else None
        for start, end in zip(bounds, bounds[1:], strict=False)
    ]


def enrich(doc: Doc, abstract: Abstract, tagged: list[tuple[str, str]], tally: Counter[str]) -> Doc:
    """The same tokens and entities, spaced as in the abstract, with its tags and terms."""
    words = [token.text for token in doc]
    ranges = locate(words, abstract.text)
    starts = {found[0]: i for i, found in enumerate(ranges) if found}
    ends = {found[1]: i + 1 for i, found in enumerate(ranges) if found}
    tag_at = {}
    for (_, tag), found in zip(tagged, locate([w for w, _ in tagged], abstract.text), strict=True):
        tag_at.update(dict.fromkeys(range(*found) if found else (), tag))
    enriched = Doc(
        doc.vocab,
        words=words,
        spaces=[not (found and found[1] in starts) for found in ranges],
        tags=[tag_at.get(found[0], "") if found else "" for found in ranges],
        sent_starts=[bool(token.is_sent_start) for token in doc],
        user_data=doc.user_data,
    )
    entities = [Span(enriched, ent.start, ent.end, ent.label) for ent in doc.ents]
    enriched.ents = enriched.spans["bio"] = entities
    enriched.spans["genia"] = [
        Span(enriched, starts[start], ends[end], label)
        for start, end, label in abstract.terms
        if start in starts and end in ends
    ]
    tally["tokens"] += len(doc)
    tally["tokens with a tag"] += sum(bool(token.tag) for token in enriched)
    tally["GENIA terms"] += len(abstract.terms)
    tally["terms on token boundaries"] += len(enriched.spans["genia"])
    return enriched


def everyday_english(path: Path, vocab: Vocab) -> list[Doc]:
    """Some web text, as Docs without entities: in the abstracts, "cat" and "tax" are genes."""
    docs = [input_doc(doc, ["sents", "tags"]) for doc in islice(read_docs(path, vocab), 0, None, 3)]
    for doc in docs:
        doc.spans["bio"] = []
    return docs


def main(corpora: Path, ewt_train: Path, output: Path) -> None:
    vocab = spacy.blank("en").vocab
    abstracts = {a.identifier: a for a in read_genia_terms(corpora / TERMS)}
    tags = {}
    for name in sorted(TAGS):
        tags.update(read_genia_tags(corpora / name))
    docs = read_training_file(corpora, vocab)
    splits: dict[str, list[Doc]] = {"train/abstracts": [], "dev": []}
    tally: Counter[str] = Counter()
    for i, (name, doc) in enumerate(docs.items()):
        if name not in IN_BOTH:
            split = "dev" if is_dev(i) else "train/abstracts"
            splits[split].append(enrich(doc, abstracts[name], tags.get(name, []), tally))
    splits["test"] = list(read_iob(corpora / "jnlpba/Genia4EReval2.iob2", vocab))
    splits["train/web"] = everyday_english(ewt_train, vocab)
    for split, members in splits.items():
        write_docs(output / f"{split}.spacy", members)
        n_tokens, n_entities = sum(map(len, members)), sum(len(doc.ents) for doc in members)
        print(f"{split}: {len(members)} Docs, {n_tokens} tokens, {n_entities} entities")
    print(dict(tally))


if __name__ == "__main__":
    typer.run(main)
