"""The one syntax chain, as the command reaches it."""

from collections import Counter
from pathlib import Path

import spacy
from spacy.pipeline.dep_parser import parser_score
from spacy.training import Example

from scripts.roles.convert_ewt import paragraphs
from spacy_srl_ner.formats.corpora.corpus import input_doc, read_docs, write_docs
from spacy_srl_ner.formats.corpora.sentence import to_doc


def converted(run, sentences):
    """Pairs of gold Docs and what `--parse-with bundled` makes of their words and frames."""
    vocab = spacy.blank("en").vocab
    gold = [to_doc(vocab, group) for group in sentences]
    bare = [input_doc(doc, ["sents"]) for doc in gold]
    for doc, source in zip(bare, gold, strict=True):
        doc.user_data.update(source.user_data)
    write_docs(Path("bare.spacy"), bare)
    run("convert", "bare.spacy", "-o", "parsed.spacy", "--parse-with", "bundled")
    return list(map(Example, read_docs(Path("parsed.spacy"), vocab), gold))


def test_parse_with_bundled_gives_plain_sentences_their_trees_and_heads(run, sample_sentences):
    examples = converted(run, [[sentence] for sentence in sample_sentences])
    assert parser_score(examples)["dep_las"] > 0.9
    ours, theirs = (
        [a.head.i for doc in docs for frame in doc._.frames for a in frame.arguments]
        for docs in zip(*((example.x, example.y) for example in examples), strict=True)
    )
    assert sum(a == b for a, b in zip(ours, theirs, strict=True)) > 0.95 * len(theirs)


def test_parse_with_bundled_on_the_treebank(run, corpora):
    examples = converted(run, paragraphs(corpora, "dev", Counter())[::4])
    assert parser_score(examples)["dep_las"] > 0.85
