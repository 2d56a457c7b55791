"""Give a trained chain_tagger a sentence splitter learned from web text, science and news, and a
lemmatizer learned from EWT and the word list. Its tags stay as they are."""

from pathlib import Path

import spacy
import typer
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import fix_random_seed

from spacy_srl_ner.formats.corpora.corpus import read_docs
from spacy_srl_ner.learning import archive
from spacy_srl_ner.learning.weights import quantise
from spacy_srl_ner.syntax.tagger import ChainTagger
from spacy_srl_ner.syntax.words import Sentences

from ..tables import table


def boundary_f1(tagger: ChainTagger, gold: list[Doc]) -> float:
    """Over the boundaries inside the Docs."""
    bare = [Doc(d.vocab, [t.text for t in d], [bool(t.whitespace_) for t in d]) for d in gold]
    tokens = Sentences(bare).add_words()
    tagger.split(tokens)
    edges = set(tokens.doc_starts.tolist())
    found, wanted = (set(some.starts.tolist()) - edges for some in (tokens, Sentences(gold)))
    return 2 * len(found & wanted) / (len(found) + len(wanted))


def main(data: Path, sentences: Path, tagger_folder: Path) -> None:
    """SENTENCES is what splitter_data wrote. TAGGER_FOLDER is in a pipeline or a bundle."""
    fix_random_seed(0)
    state, tables, file = archive.read_trained(tagger_folder, ChainTagger.kind)
    nlp = spacy.blank("en")
    tagger = nlp.add_pipe("chain_tagger")
    assert isinstance(tagger, ChainTagger)
    treebank = [Example(doc, doc) for doc in read_docs(data / "ewt" / "train.spacy", nlp.vocab)]
    tagger.initialize(lambda: treebank, word_list=data / "word_list.json")
    tagger.fit_splitter(list(read_docs(sentences / "train.spacy", nlp.vocab)))
    tagger.set_weights("sentences", quantise(tagger.weights("sentences")))
    new_state, new_tables = archive.unpack(tagger.to_bytes(), tagger.kind, "the new tagger")
    state["lemmatizer"] = new_state["lemmatizer"]
    state["templates"]["sentences"] = new_state["templates"]["sentences"]
    tables["sentences"] = new_tables["sentences"]
    Path(file).write_bytes(archive.pack(tagger.kind, state, tables))
    rows = (
        [dev.stem, f"{100 * boundary_f1(tagger, list(read_docs(dev, nlp.vocab))):.1f}"]
        for dev in sorted(sentences.glob("dev-*.spacy"))
    )
    print(table(["", "boundary F1"], rows))


if __name__ == "__main__":
    typer.run(main)
