"""The peak memory of `srl-ner train`'s recipes on a corpus that is repeated to a given size."""

import resource
import time
from itertools import count, cycle
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import typer
from spacy.attrs import ORTH
from spacy.strings import get_string_id
from spacy.tokens import DocBin
from spacy.vocab import Vocab

from spacy_srl_ner.building.recipes import Data, entity_config, role_config
from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs
from spacy_srl_ner.learning import runs
from spacy_srl_ner.learning.batching import chunks

_WORDS_PER_FILE = 100_000
_NEW_WORDS_PER_FILE = 2000  # 200,000 in ten million words, as a vocabulary goes on growing


def repeat_corpus(source: Path, folder: Path, words: int) -> None:
    """Fill the folder with copies, in each of which the rarest words are spelt anew."""
    parts = chunks(read_docs(source, Vocab()), len, _WORDS_PER_FILE, _WORDS_PER_FILE)
    for number, docs in enumerate(parts):
        write_docs(folder / "parts" / f"{number}.spacy", docs)
    (folder / "train").mkdir()
    for number, file in zip(count(), cycle(sorted(folder.glob("parts/*")))):
        if words <= 0:
            return
        docbin = DocBin(store_user_data=True).from_disk(file)
        column = docbin.attrs.index(ORTH)
        tokens = np.vstack(docbin.tokens)
        keys, key_of, counts = np.unique(tokens[:, column], return_inverse=True, return_counts=True)
        texts = {get_string_id(text): text for text in docbin.strings}
        for rare in counts.argsort(kind="stable")[:_NEW_WORDS_PER_FILE]:
            # At the same length, as frames are stored by character offsets.
            text = chr(0x4E00 + number) + texts[int(keys[rare])][1:]
            docbin.strings.add(text)
            keys[rare] = get_string_id(text)
        tokens[:, column] = keys[key_of]
        docbin.tokens = np.split(tokens, np.cumsum([len(doc) for doc in docbin.tokens])[:-1])
        docbin.to_disk(folder / "train" / f"{number:05}.spacy")
        words -= len(tokens)


def main(train: Path, dev: Path, words: int, entities: bool = False, steps: int = 20) -> None:
    """Initialize on all the words, then take some steps, score and save."""

    def report(state: runs.Progress) -> None:
        if state.step % 10 == 0 or state.step == 1:
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(f"step {state.step}: {peak:.0f} MB, {time.process_time():.0f} s", flush=True)

    with TemporaryDirectory() as name:
        repeat_corpus(train, folder := Path(name), words)
        data = Data(folder / "train", dev, words, "en")
        config = entity_config(data, 1) if entities else role_config(data, 1, None)
        config["training"].update(max_steps=steps, eval_frequency=steps)
        runs.train(config, folder / "model", progress=report)


if __name__ == "__main__":
    typer.run(main)
