import random

import pytest
from spacy.tokens import Doc, Span
from spacy.vocab import Vocab

from spacy_srl_ner.formats.corpora.iob import SCHEMES, format_iob, read_iob, write_iob
from spacy_srl_ner.formats.text import FormatError


def read(tmp_path, text, encoding="utf-8", **options):
    path = tmp_path / "corpus.iob"
    path.write_bytes(text.encode(encoding))
    return list(read_iob(path, Vocab(), **options))


def summary(doc):
    entities = [(span.start, span.end, span.label_) for span in doc.spans["bio"]]
    return [[token.text for token in sentence] for sentence in doc.sents], entities


def random_doc(rng):
    words, starts, entities = [], [], []
    for _ in range(rng.randint(1, 4)):
        for chunk in range(rng.randint(1, 5)):
            size = rng.randint(1, 4)
            if rng.random() < 0.6:
                entities.append((len(words), len(words) + size, rng.choice(["DNA", "cell-line"])))
            words += rng.choices(["O", "B-x", "#", "γ", "New York", "a", "-", '"'], k=size)
            starts += [chunk == i == 0 for i in range(size)]
    doc = Doc(Vocab(), words=words, sent_starts=starts)
    doc.spans["bio"] = [Span(doc, *entity) for entity in entities]
    return doc


@pytest.mark.parametrize("scheme", SCHEMES)
def test_round_trip(tmp_path, scheme):
    rng = random.Random(0)
    docs = [random_doc(rng) for _ in range(50)]
    write_iob(tmp_path / "out", docs, scheme=scheme)
    assert [summary(doc) for doc in read_iob(tmp_path / "out", Vocab())] == list(map(summary, docs))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("gap", ["\t", " ", "  \t "])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_files_as_people_save_them(tmp_path, encoding, gap, newline):
    text = "###MEDLINE:12\nnaïve|B-cell\ncells|I-cell \n\n \n\ngrow|O"
    (doc,) = read(tmp_path, text.replace("|", gap).replace("\n", newline), encoding)
    assert summary(doc) == ([["naïve", "cells"], ["grow"]], [(0, 2, "cell")])
    assert [ent.text for ent in doc.ents] == ["naïve cells"]
    assert format_iob(doc).startswith("###MEDLINE:12\n\nnaïve\tB-cell\n")


@pytest.mark.parametrize("gap", ";,")
def test_rows_as_a_spreadsheet_saves_them(tmp_path, gap):
    first, second = read(tmp_path, 'IL-2|B-DNA\n"|"|O\n|\nb|O|\n'.replace("|", gap))
    assert summary(first) == ([["IL-2", gap]], [(0, 1, "DNA")])
    assert second.text == "b "


def test_without_markers_each_sentence_is_a_doc(tmp_path):
    assert [doc.text for doc in read(tmp_path, "a O\n\nb O\n")] == ["a ", "b "]


def test_iob1_with_parts_of_speech(tmp_path):
    text = "-DOCSTART- -X- -X- O\n\nAna NNP I-NP I-PER\nBo NNP I-NP B-PER\nran VBD I-VP O\n"
    (doc,) = read(tmp_path, text)
    assert [ent.text for ent in doc.ents] == ["Ana", "Bo"]
    assert [token.tag_ for token in read(tmp_path, format_iob(doc))[0]] == ["NNP", "NNP", "VBD"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("lonely", "a word and a tag"),
        ("word protein", "not a tag"),
        ("word B-", "not a tag"),
        ("word NN O", "3 columns"),
        ("word E-DNA", "never opened"),
    ],
)
def test_a_malformed_line_is_named_and_loses_only_its_sentence(tmp_path, line, cause):
    text = f"good O\n\nfine O\n{line}\n\nlast O\n"
    with pytest.raises(FormatError, match=f"corpus.iob, line 4: .*{cause}"):
        read(tmp_path, text)
    errors = []
    assert [doc.text for doc in read(tmp_path, text, on_error=errors.append)] == ["good ", "last "]
    assert len(errors) == 1


def test_white_space_is_left_out_and_entities_stay_whole():
    doc = Doc(Vocab(), words=["T", "\n", "cells", "die"], sent_starts=[True, False, True, False])
    doc.ents = [Span(doc, 0, 3, "cell type")]
    expected = "-DOCSTART-\tO\n\nT\tB-cell_type\ncells\tE-cell_type\ndie\tO\n\n"
    assert format_iob(doc, scheme="bioes") == expected
