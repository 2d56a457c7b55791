"""The readers that feed training: EWT, the frame files and DocBins."""

import random
from collections import Counter

import pytest
import spacy
from spacy.tokens import DocBin

from spacy_srl_ner.annotations.storage import ArgumentData, read_frames
from spacy_srl_ner.formats.corpora.corpus import Corpus, read_docs, write_docs
from spacy_srl_ner.formats.corpora.ewt import read_ewt
from spacy_srl_ner.formats.corpora.propbank import read_rolesets
from spacy_srl_ner.formats.corpora.sentence import to_doc
from spacy_srl_ner.formats.text import FormatError

FRAME_FILE = """<?xml version="1.0" encoding="{encoding}"?>
<frameset><predicate lemma="mend"><roleset id="mend_up.01" name="répair">
<aliases><alias pos="v">mend_up</alias></aliases>
<roles><role n="0" f="pag" descr="mender"><rolelinks>
<rolelink resource="VerbNet" class="fix-1">agent</rolelink></rolelinks></role></roles>
<example><text>We mend nets up</text><propbank><rel relloc="1 3">mend up</rel>
<arg type="ARG1" start="2" end="2">nets</arg></propbank></example>
<example><text>We mend</text><propbank><rel relloc="1">mend</rel>
<arg type="ARG0" start="0" end="0">They</arg></propbank></example>
<example><text>We mend</text><propbank><rel relloc="?">mend</rel></propbank></example>
</roleset></predicate></frameset>"""


def skeleton(sentence):
    lines = []
    senses = {frame.predicate: frame.sense for frame in sentence.frames}
    for i, tag in enumerate(sentence.tags):
        tree = "(S" * (i == 0) + "*" + ")" * (i == len(sentence.words) - 1)
        cells = ["doc", "0", str(i), "[WORD]", tag, tree, "-", senses.get(i, "-")]
        for frame in sentence.frames:
            spans = [a[:3] for a in frame.arguments] + [("V", frame.predicate, frame.predicate + 1)]
            opening = "".join(f"({role}" for role, start, _ in spans if start == i)
            cells.append(opening + "*" + ")" * any(end == i + 1 for _, _, end in spans))
        lines.append("  ".join(cells))
    return "\n".join(lines)


def conllu(s):
    return "\n".join(
        f"{i + 1}\t{word}\t{s.lemmas[i]}\t{s.pos[i]}\t{s.tags[i]}\t_"
        f"\t{0 if s.heads[i] == i else s.heads[i] + 1}\t{s.deps[i]}\t_\t_"
        for i, word in enumerate(s.words)
    )


def write_ewt(folder, trees, skeletons):
    files = {
        "not-to-release/file-lists/files.dev": "a/x.xml.conllu\na/y.xml.conllu\n",
        "not-to-release/sources/a/x.xml.conllu": "\n\n".join(trees),
        "data/google/ewt/a/00/x.xml.gold_skel": "\n\n".join(skeletons),
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def spans(sentence):
    return [(f.predicate, f.sense, [a[:3] for a in f.arguments]) for f in sentence.frames]


@pytest.mark.parametrize("seed", range(5))
def test_ewt_joins_and_counts(sample_sentences, tmp_path, seed):
    *kept, broken = random.Random(seed).sample(sample_sentences, 8)
    skeletons = [*map(skeleton, kept), skeleton(broken).rpartition("\n")[0]]
    write_ewt(tmp_path, map(conllu, [*kept, broken]), skeletons)
    left_out = Counter()
    (document,) = read_ewt(tmp_path, tmp_path, "dev", left_out)
    assert [(s.words, spans(s)) for s in document] == [(s.words, spans(s)) for s in kept]
    assert left_out == {
        "sentences that differ in token count": 1,
        "documents without a skeleton": 1,
    }


def test_ewt_names_a_short_line(sample_sentences, tmp_path):
    sentence = sample_sentences[0]
    write_ewt(tmp_path, [conllu(sentence)], [skeleton(sentence).rpartition("  ")[0]])
    with pytest.raises(FormatError, match=f"gold_skel, line {len(sentence.words)}: expected"):
        list(read_ewt(tmp_path, tmp_path, "dev", Counter()))


def test_verbnet_roles_of_older_frame_files(tmp_path):
    role = '<role n="0" f="PAG" descr="mender"><vnrole vncls="26.6" vntheta="Agent"/></role>'
    roleset = f'<roleset id="mend.01" name="repair"><roles>{role}</roles></roleset>'
    (tmp_path / "mend.xml").write_text(f"<frameset><predicate>{roleset}</predicate></frameset>")
    (roleset,) = read_rolesets(tmp_path, Counter())
    assert roleset.roles[0].verbnet == ("agent",)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_frame_files(tmp_path, encoding):
    (tmp_path / "mend.xml").write_text(FRAME_FILE.format(encoding=encoding), encoding=encoding)
    left_out = Counter()
    (roleset,) = read_rolesets(tmp_path, left_out)
    assert (roleset.name, roleset.aliases) == ("répair", (("mend_up", "v"),))
    assert (roleset.roles[0].function, roleset.roles[0].verbnet) == ("PAG", ("agent",))
    (example,) = roleset.examples
    assert example.frames[0].arguments == [
        ArgumentData("ARG1", 2, 3, 2),
        ArgumentData("C-V", 3, 4, 3),
    ]
    assert left_out == {
        "examples that disagree with their text": 1,
        "examples without positions": 1,
    }


def test_a_frame_file_that_is_not_in_its_declared_encoding(tmp_path):
    (tmp_path / "mend.xml").write_text(FRAME_FILE.format(encoding="utf-8"), encoding="cp1252")
    with pytest.raises(FormatError, match=r"mend.xml, line \d"):
        list(read_rolesets(tmp_path))


def test_a_folder_without_frame_files(tmp_path):
    with pytest.raises(FormatError, match="no PropBank frame files"):
        list(read_rolesets(tmp_path))


def test_our_docbins_are_spacys(sample_sentences, tmp_path):
    vocab = spacy.blank("en").vocab
    docs = [to_doc(vocab, [sentence]) for sentence in sample_sentences[:5]]
    write_docs(tmp_path / "ours.spacy", docs)
    DocBin(docs=docs, store_user_data=True).to_disk(tmp_path / "theirs.spacy")
    expected = list(map(read_frames, docs))
    stock = DocBin().from_disk(tmp_path / "ours.spacy").get_docs(vocab)
    assert list(map(read_frames, stock)) == expected
    assert list(map(read_frames, read_docs(tmp_path, vocab))) == expected * 2


def test_the_corpus_hands_over_only_what_is_given(sample_sentences, tmp_path):
    nlp, path = spacy.blank("en"), tmp_path / "gold.spacy"
    write_docs(path, [to_doc(nlp.vocab, sample_sentences[:3])])
    (example,) = Corpus(path, gold="frames", given=["tags", "predicates"])(nlp)
    assert example.x.has_annotation("TAG") and not example.x.has_annotation("DEP")
    assert [(f.predicate, f.sense) for f in read_frames(example.x)] == [
        (f.predicate, None) for f in read_frames(example.y)
    ]
    write_docs(tmp_path / "other.spacy", [nlp("Other text")])
    with pytest.raises(ValueError, match="same Docs"):
        Corpus(path, gold="frames", inputs=tmp_path / "other.spacy")(nlp)
    DocBin(docs=[example.y]).to_disk(path)
    with pytest.raises(ValueError, match="no gold frames.*store_user_data"):
        Corpus(path, gold="frames")(nlp)
