"""Train the name tagger on the finished fast encoder. A rerun goes on."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

import typer
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry
from thinc.api import Config

from spacy_srl_ner.building.recipes import Data, name_config
from spacy_srl_ner.building.writer import write_encoder
from spacy_srl_ner.formats.corpora.corpus import input_doc
from spacy_srl_ner.learning import runs
from spacy_srl_ner.ready.catalog import find_bundle
from spacy_srl_ner.ready.tasks import ENCODER, NAME_TAGGER, ROLES

from ..distil.edits import title_case
from ..training import PASS_OVERRIDES, log_progress, read_overrides
from .marked import CLASSES

# Shares of the words: of what a teacher has labelled, and of the corpora, with their gaps.
_LABELLED = {"prose": 0.27, "gold": 0.15}
_CORPORA = {
    "few_nerd": 0.24,
    "re_docred": 0.11,
    "crossner": 0.08,
    "gum": 0.06,
    "btc": 0.03,
    "wnut17": 0.03,
    "litbank": 0.02,
    "multiner": 0.01,
}
_CASES: dict[Callable[[str], str], float] = {str.lower: 0.04, str.upper: 0.015, title_case: 0.02}
_DROPOUT = 0.3
_MARKS = ["SENT_START", "ENT_IOB", "ENT_TYPE"]

app = typer.Typer(add_completion=False)


def recased(nlp: Language, example: Example) -> Iterator[Example]:
    """Now and then a copy in its place, as web text and headlines have them."""
    (case,) = random.choices([*_CASES, None], [*_CASES.values(), 1 - sum(_CASES.values())])
    if case:
        gold = example.reference
        copy = Doc(nlp.vocab, [case(t.text) for t in gold], [bool(t.whitespace_) for t in gold])
        copy.from_array(_MARKS, gold.to_array(_MARKS))
        example = Example(input_doc(copy, ["sents"]), copy)
    yield example


registry.augmenters.register("recased", func=lambda: recased)


def head_config(data: Path, labelled: Path, words: int, training: Path) -> Config:
    bundle = find_bundle(ROLES.factory, ROLES.default_weights)
    frozen = write_encoder(bundle, training / ENCODER)
    given = Data(data, data / "names" / "dev.spacy", words, "en")
    config = name_config(given, 1, frozen, bundle.manifest.parts[ENCODER]["width"])
    reader = {**config["corpora"]["train"], "augmenter": {"@augmenters": "recased"}}
    paths = {name: labelled / name for name in _LABELLED}
    paths |= {name: data / "names" / "train" / f"{name}.spacy" for name in _CORPORA}
    config["corpora"]["train"] = {
        "@readers": "spacy_srl_ner.MixedCorpus.v1",
        "corpora": {name: {**reader, "path": str(path)} for name, path in paths.items()},
        "weights": _LABELLED | _CORPORA,
    }
    first = {"labels": list(CLASSES), "word_list": str(data / "name_word_list.json")}
    config["initialize"] = {"components": {NAME_TAGGER: first}}
    config["training"].update(dropout=_DROPOUT, eval_frequency=config["training"]["max_steps"] // 4)
    return config


@app.command(context_settings=PASS_OVERRIDES)
def main(
    context: typer.Context,
    data: Path,
    labelled: Path,
    training: Path,
    words: int = 4_500_000,
) -> None:
    """LABELLED has the teacher's prose/ and gold/."""
    config = head_config(data, labelled, words, training)
    runs.train(config, training, overrides=read_overrides(context.args), progress=log_progress)


if __name__ == "__main__":
    app()
