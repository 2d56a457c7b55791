"""The scripts that make our copies of the corpora, on archives made here."""

import hashlib
import re
import zipfile

import pytest
import srsly
from weasel.util import load_project_config

from scripts.corpora import fetch, masc, prose, sources
from scripts.corpora.downloads import Downloads

from .conftest import ROOT


@pytest.fixture
def archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "repository.zip", "w") as files:
        for name in ("data/a/1.txt", "data/2.txt", "data/notes.md", "other/3.txt"):
            files.writestr(f"repository-0123abc/{name}", name)
    return (tmp_path / "repository.zip").as_uri()


def test_a_download_is_unpacked_checked_and_kept(archive, tmp_path, monkeypatch):
    monkeypatch.setitem(sources.SOURCES, "toy/texts", sources._folder(archive, "data", "*.txt"))
    corpora, downloads = tmp_path / "corpora", Downloads(tmp_path / "downloads")
    with pytest.raises(ValueError, match="not what we trained on"):
        fetch.fetch("toy/texts", corpora, downloads, "0" * 64)
    assert not (corpora / "toy" / "texts").exists()
    listing = "".join(
        f"{hashlib.sha256(f'data/{name}'.encode()).hexdigest()}  {name}\n"
        for name in ("2.txt", "a/1.txt")
    )
    expected = hashlib.sha256(listing.encode()).hexdigest()
    assert fetch.fetch("toy/texts", corpora, downloads, expected)
    (corpora / "toy" / "texts" / "2.txt").write_text("the user's own")
    assert not fetch.fetch("toy/texts", corpora, downloads, expected)


def test_a_missing_file_or_archive_is_named(archive, tmp_path):
    downloads = Downloads(tmp_path / "downloads")
    with pytest.raises(ValueError, match="holds no 4.txt"):
        list(downloads.members(archive, "4.txt"))
    with pytest.raises(ValueError, match="Cannot download .*absent.zip"):
        downloads.file((tmp_path / "absent.zip").as_uri())


def test_every_source_has_a_hash_and_every_fetched_name_a_source():
    assert srsly.read_json(fetch.OUR_HASHES).keys() == sources.SOURCES.keys()
    lines = [line for c in load_project_config(ROOT)["commands"] for line in c["script"]]
    fetched = [found[1] for line in lines if (found := re.search(r"fetch \S+ (.*)", line))]
    assert set(fetch.entries(" ".join(fetched).split())) == set(sources.SOURCES)


def test_the_hashes_are_those_of_our_copies(corpora):
    ours = srsly.read_json(fetch.OUR_HASHES)
    assert fetch.hashes(corpora, ["names", "prose", "biomedical"]).items() <= ours.items()


def test_masc_gets_its_words_where_the_tags_agree():
    skeleton = "d 0 0 [WORD] NNS *\nd 0 1 [WORD] VBP *\n\nd 1 0 [WORD] JJ *\n\nd 2 0 [WORD] UH *\n"
    trees = "(S (NP (NNS Dogs)) (VP (VBP bark) (-NONE- *T*-1))) (NN Bad) (INTJ (UH Oh))"
    rows = "".join(masc.joined(skeleton, trees)).split("\n")
    assert [row.split("\t")[3] for row in rows if row] == ["Dogs", "bark", "Oh"]


def test_prose_is_cut_into_paragraphs_and_shares_runs_whatever_the_spacing():
    assert prose.paragraphs_of("\ufeffOne\r\n two.\r\n \r\nThree.") == ["One two.", "Three."]
    held_out = prose.word_runs("We did not , in the end , see the old mill")
    assert held_out & prose.word_runs("So we did not, in the END, see the mill.")
    assert not held_out & prose.word_runs("We did not see the old mill in the end.")
