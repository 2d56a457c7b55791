"""Learn what governors imply of their complements, and score `is_fact`.

MegaVeridicality has hundreds of verbs in made-up sentences, and It-Happened real sentences with any
governor. A governor's value is the mean of both, drawn towards that of all of its kind.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import srsly
import typer
from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner import load
from spacy_srl_ner.statements import governors, negation
from spacy_srl_ner.statements.context import is_past, stance_of
from spacy_srl_ner.statements.governors import OBJECT_TO, THAT, TO
from spacy_srl_ner.statements.reading import read_sentences
from spacy_srl_ner.statements.sentence import Sentence

from ..tables import table
from .word_classes import FOLDER

Judged = tuple[Doc, dict[int, float]]  # a sentence, with the label of some of its verbs
Observation = tuple[str, str, str, bool, float, float]  # word, tag, kind, negated, label, weight

SURE = 2  # a label at least this far from zero is scored

_KINDS = {"NP Ved that S": THAT, "NP was Ved that S": THAT, "NP Ved to VP": TO}
_SOFT_MODALS = ("would", "can", "could")  # these may only soften a fact, as in "I can see"
# These seldom leave a fact, so a word needs more sentences to show that it does.
_DOUBTFUL, _LEAST_FOR_DOUBTFUL = (
    tuple(f"|{kind}" for kind in (*_SOFT_MODALS, governors.PURPOSE)),
    7.0,
)
_LEAST_ACCEPTABLE = 3.5
_ITEM_WEIGHT = 4.0  # ten people judged a made-up sentence, and at most two a real one
_PRIOR_WEIGHT, _LEAST_WEIGHT = 1.0, 2.0
_SOURCE = (
    "Learned from MegaVeridicality 2.1 (White and Rawlins 2018) and It-Happened 2 (Rudinger, White "
    "and Van Durme 2018), CC BY-SA 4.0."
)

app = typer.Typer(add_completion=False)


def judged(nlp: Language, corpora: Path, split: str) -> list[Judged]:
    labels: defaultdict[tuple[str, ...], dict[int, float]] = defaultdict(dict)
    for row in srsly.read_jsonl(corpora / "factuality" / "it-happened" / f"{split}.jsonl"):
        labels[tuple(row["words"])][row["index"]] = row["label"]
    docs = (Doc(nlp.vocab, [*w], sent_starts=[i == 0 for i in range(len(w))]) for w in labels)
    return list(zip(nlp.pipe(docs), labels.values(), strict=True))


def made_up(corpora: Path) -> Iterator[Observation]:
    for item in srsly.read_jsonl(corpora / "factuality" / "megaveridicality" / "means.jsonl"):
        if not item["conditional"] and item["acceptability"] >= _LEAST_ACCEPTABLE:
            kind = _KINDS.get(item["frame"].partition("[")[0], OBJECT_TO)
            is_negated = item["polarity"] == "negative"
            yield item["verb"], "VERB", kind, is_negated, item["label"], _ITEM_WEIGHT


def real(sentences: Iterable[Judged]) -> Iterator[Observation]:
    for doc, labels in sentences:
        for sentence, _ in read_sentences(doc):
            tree = sentence.tree
            for index, label in labels.items():
                start = doc[index].idx - tree.origin
                if start in tree.starts:
                    yield from _observed(sentence, tree.starts.index(start), label)


def _observed(sentence: Sentence, word: int, label: float) -> Iterator[Observation]:
    """Only a plain complement under a governor that is itself asserted shows what that implies."""
    tree, form = sentence.tree, sentence.form(word)
    governor, dep = tree.heads[word], tree.deps[word]
    modal = tree.lemmas[form.auxiliaries[0]] if len(form.auxiliaries) == 1 else ""
    if modal in _SOFT_MODALS and governor == word and negation.own_cue(sentence, word) is None:
        yield sentence.key(word), "VERB", modal, False, label, 1.0
    if dep not in ("ccomp", "xcomp", "csubj", "advcl", "acl") or (dep == "acl" and not form.marker):
        return
    has_modal = any(tree.tags[i] == "MD" for i in form.auxiliaries)
    above = stance_of(sentence, governor)
    if has_modal or negation.own_cue(sentence, word) is not None or not above.is_asserted:
        return
    kind, is_negated = governors.kind_of(sentence, word, governor), negation.is_odd(above.cues)
    if dep != "advcl" or governors.is_argument(sentence, word, governor):
        yield sentence.key(governor), tree.pos[governor], kind, is_negated, label, 1.0
    elif kind in (TO, OBJECT_TO) and is_past(tree, governor, sentence.form(governor)):
        yield sentence.key(governor), "VERB", governors.PURPOSE, is_negated, label, 1.0
    elif kind.endswith(governors.GERUND):
        yield "", "advcl", kind, is_negated, label, 1.0


def values_of(observations: Iterable[Observation]) -> dict[str, list[float]]:
    sums: defaultdict[tuple[str, bool], list[float]] = defaultdict(lambda: [0.0, 0.0])
    priors = {}
    for word, pos, kind, is_negated, label, weight in observations:
        priors[f"{word}|{kind}"] = f"{pos}|{kind}"
        # What holds for an unknown governor is a matter of real text.
        for key in [f"{word}|{kind}"] * bool(word) + [f"{pos}|{kind}"] * (weight == 1):
            sums[key, is_negated][0] += weight * label
            sums[key, is_negated][1] += weight

    def mean(key: str, is_negated: bool) -> float:
        total, weight = sums.get((key, is_negated), (0.0, 0.0))
        prior = mean(priors[key], is_negated) if key in priors and not is_negated else 0.0
        return (total + _PRIOR_WEIGHT * prior) / (weight + _PRIOR_WEIGHT)

    return {
        key: [round(mean(key, False), 1), round(mean(key, True), 1)]
        for (key, is_negated), (_, weight) in sorted(sums.items())
        if not is_negated
        and weight >= (_LEAST_FOR_DOUBTFUL if key.endswith(_DOUBTFUL) else _LEAST_WEIGHT)
    }


def verdicts(sentences: Iterable[Judged]) -> Iterator[tuple[Any, float]]:
    """The first statement of each verb that has one and a sure label, with that label."""
    for doc, labels in sentences:
        first = {s.frame.predicate.i: s for s in reversed(doc._.statements)}
        yield from ((first[i], x) for i, x in labels.items() if abs(x) >= SURE and i in first)


def precision_and_recall(sentences: Iterable[Judged]) -> tuple[float, float]:
    pairs = [(statement.is_fact, label > 0) for statement, label in verdicts(sentences)]
    right = sum(ours and theirs for ours, theirs in pairs)
    return right / sum(ours for ours, _ in pairs), right / sum(theirs for _, theirs in pairs)


def write_values(values: dict[str, list[float]]) -> None:
    lines = ",\n".join(f"    {json.dumps(key)}: {value}" for key, value in values.items())
    content = f'{{\n  "format": 1,\n  "source": "{_SOURCE}",\n  "values": {{\n{lines}\n  }}\n}}\n'
    (FOLDER / "governors.json").write_text(content, encoding="utf-8")
    governors.learned.cache_clear()


@app.command()
def learn(corpora: Path) -> None:
    """Write governors.json. It-Happened is read with MegaVeridicality's values alone."""
    write_values(values_of(made_up(corpora)))
    sentences = judged(load("srl"), corpora, "train")
    write_values(values_of([*made_up(corpora), *real(sentences)]))


@app.command()
def evaluate(corpora: Path, weights: str = "fast") -> None:
    scores = precision_and_recall(judged(load(f"srl:{weights}"), corpora, "dev"))
    row = ["dev", *(f"{100 * x:.1f}" for x in scores)]
    print(table(["It-Happened", "precision", "recall"], [row], "factuality"))


if __name__ == "__main__":
    app()
