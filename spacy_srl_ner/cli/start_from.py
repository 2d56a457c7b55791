"""`srl-ner train --start-from`."""

import logging
import random
import shutil
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..annotations.marked_labels import is_model_labelled, marked_labels
from ..annotations.relations import has_relations, read_relations
from ..annotations.reviews import is_edited_output, shown_in
from ..annotations.storage import marks_only_heads, read_frames
from ..building.amending.cases import Case
from ..formats.corpora.roles import known_sense
from ..formats.corrections.findings import findings_of
from ..formats.records.reader import MAX_CHARS, Record, RecordReader
from ..formats.text import FormatError
from ..ready.bundle import Bundle, read_manifest
from ..ready.catalog import find_bundle, is_name
from ..ready.pipelines import load
from ..ready.tasks import GOLD_SPANS_KEY, PURPOSES, RELATIONS, ROLES, TASKS, Task
from ..scoring.entities import entities_of
from ..scoring.frames import Proposition, propositions
from ..scoring.precision import entity_sets
from ..scoring.relations import relation_sets
from .batches import pipeline_input
from .evaluate import score
from .gold import predict
from .input_checks import checked_records
from .inputs import record_files
from .marked_classes import settle_classes
from .reporting import say

_TRIAL = ".trial"  # in the output folder
_HELD_OUT, _LEAST_HELD_OUT = 0.2, 200  # the share of the Docs, and the findings that they need
_MOST_REHEARSED = 200_000  # tokens
_ROWS = {
    "srl_predicate_f": "predicates, F1",
    "srl_sense_acc": "senses, accuracy",
    "srl_span_f": "arguments by span, F1",
    "srl_head_f": "arguments by head, F1",
    f"spans_{GOLD_SPANS_KEY}_f": "entities, F1",
    "relations_pair_f": "related pairs, F1",
    "relations_typed_f": "with their types, F1",
    "relations_directed_f": "and their directions, F1",
}
_HEADLINES = ("srl_span_f", "srl_head_f", f"spans_{GOLD_SPANS_KEY}_f", "relations_typed_f")

Corpora = Sequence[Sequence[Doc]]  # the Docs of each file or folder

_logger = logging.getLogger("spacy_srl_ner")


def find_start(weights: str, component: str | None, gold: Sequence[Doc]) -> Bundle:
    """`weights` may have its component before a colon. A name that several components know goes
    to the first for which there is gold."""
    named, colon, rest = weights.partition(":")
    if colon and named in TASKS:
        if component not in (None, named):
            raise ValueError(f"--task is for {component}, and --start-from for {named}.")
        component, weights = named, rest
    if not component:
        known = [
            t
            for t in TASKS.values()
            if is_name(t.factory, weights) or weights in t.install_commands
        ]
        if known:
            component = next((t for t in known if any(map(t.has_gold, gold))), known[0]).factory
        elif Path(weights).expanduser().is_dir():
            component = read_manifest(Path(weights).expanduser()).component
        else:
            names = sorted({name for task in TASKS.values() for name in task.weights})
            raise ValueError(f"--start-from takes {', '.join(names)} or a bundle, not '{weights}'.")
    from ..building.amending.writer import AMENDERS

    if component in AMENDERS:
        return find_bundle(component, weights)
    raise ValueError(
        f"--start-from cannot go on from the weights of {component}, only from those of roles, "
        "entities, names and relations."
    )


@dataclass
class Amendment:
    start: Bundle
    output: Path
    epochs: int | None = None
    licence: str | None = None

    @property
    def task(self) -> Task:
        return TASKS[self.start.manifest.component]

    def run(
        self, corpora: Corpora, dev: Corpora = (), texts: Iterable[Record] = ()
    ) -> tuple[int, int]:
        """Write the bundle, and print its scores beside those of the start. Returns how many
        corrections were learned, and how many there were."""
        nlp = self._load(self.start.folder)
        examples, held_out = self._examples(nlp, corpora), self._examples(nlp, dev)
        if dev and not any(self.task.has_gold(example.reference) for example in held_out):
            raise ValueError(f"--dev holds no gold {self.task.layer}.")
        cases = [Case(eg.x, eg.y if self._is_taught(eg) else None) for eg in examples]
        taught = [eg for eg, case in zip(examples, cases, strict=True) if case.gold is not None]
        if not taught or not any(self._has_layer(example.reference) for example in taught):
            raise ValueError(
                f"No {self.task.layer} are marked or corrected here, so there is nothing to learn."
            )
        cases += (Case(doc, None) for doc in self._rehearsed(nlp, texts))
        say(
            f"Going on from {self.task.factory} under {self.start.manifest.licence}. Texts: "
            f"{len(taught):,} to learn from and {len(cases) - len(taught):,} to rehearse on."
        )
        trial = None if dev else self._trial(cases)
        after = self._write(cases, self.output)
        again = self._predict(after, (example.reference for example in taught))
        learned, total = self._count_learned(taught, again)
        self._print("the texts that it learned from", taught, again)
        print(f"{learned:,} of {total:,} corrections were learned.")
        if dev:
            scores = self._judge("--dev", held_out, self._predict(after, (eg.y for eg in held_out)))
            replace(read_manifest(self.output), dev_scores=scores).write(self.output)
        elif trial:
            self._judge("a fifth, held out of a trial", *trial)
        else:
            say("That says nothing of other texts. --dev would.")
        say(f"{self.output}: use it with --pipe {self.task.factory}:{self.output}")
        return learned, total

    def _rehearsed(self, nlp: Language, texts: Iterable[Record]) -> Iterator[Doc]:
        records, tokens = iter(texts), 0
        if (first := next(records, None)) is None:
            return
        if self.task == RELATIONS:  # its rehearsal needs concepts, and not its own relations
            nlp = load(*(name for name in PURPOSES["pubmed"] if name != RELATIONS.factory))
        for doc in nlp.pipe(pipeline_input(nlp, record) for record in chain([first], records)):
            yield doc
            if (tokens := tokens + len(doc)) > _MOST_REHEARSED:
                say(f"Rehearsing on the first {tokens:,} tokens, which are enough.")
                return

    def _load(self, folder: Path) -> Language:
        earlier = [ROLES.factory] * (self.task == RELATIONS)
        return load(*earlier, f"{self.task.factory}:{folder.resolve()}")

    def _predict(self, nlp: Language, gold: Iterable[Doc]) -> list[Example]:
        examples = list(predict(nlp, gold, {"sents", *["concepts"] * (self.task == RELATIONS)}))
        for example in examples if self.task.spans_key else ():
            example.x.spans[GOLD_SPANS_KEY] = list(example.x.spans[self.task.spans_key])
        return examples

    def _examples(self, nlp: Language, corpora: Corpora) -> list[Example]:
        examples = []
        for docs in corpora:
            examples += (own := self._predict(nlp, docs))
            if self.task.spans_key:
                settle_classes(own, self.start)
        return examples

    def _has_layer(self, gold: Doc) -> bool:
        if self.task.spans_key:
            return bool(marked_labels(gold, GOLD_SPANS_KEY))
        if self.task == RELATIONS:
            return has_relations(gold)
        return self.task.has_gold(gold) or bool((shown := shown_in(gold)) and shown.frames)

    def _is_taught(self, example: Example) -> bool:
        """What a user left as a model gave it may not have been looked at."""
        gold, layer = example.reference, "entities" if self.task.spans_key else "frames"
        if is_model_labelled(gold, GOLD_SPANS_KEY):
            return False
        if self.task == RELATIONS and is_edited_output(gold) and not has_relations(gold):
            return False
        if shown := shown_in(gold):
            return getattr(findings_of(gold, GOLD_SPANS_KEY), layer) != getattr(shown, layer)
        return not is_edited_output(gold) or bool(self._errors(example))

    def _errors(self, example: Example) -> set[Any]:
        """Where the prediction differs from the gold, in what the gold speaks of."""
        gold = example.reference
        if self.task.spans_key:
            ours, theirs = entity_sets(example, GOLD_SPANS_KEY)
            return {e for e in ours ^ theirs if e[2] in (marked_labels(gold, GOLD_SPANS_KEY) or ())}
        if self.task == RELATIONS:
            found_relations, gold_relations = relation_sets(example.predicted, gold)
            return found_relations ^ gold_relations
        found, right = propositions(example.predicted), propositions(gold)
        wrong: set[Any] = set(found.keys() - right) if is_edited_output(gold) else set()
        by_heads = marks_only_heads([gold])
        for place, wanted in right.items():
            own = found.get(place, Proposition(None, set(), set()))
            differing = own.heads ^ wanted.heads if by_heads else own.spans ^ wanted.spans
            wrong |= {(place, argument) for argument in differing}
            if place not in found or known_sense(wanted.sense) not in (None, own.sense):
                wrong.add(place)
        return wrong

    def _count_learned(
        self, before: Sequence[Example], after: Sequence[Example]
    ) -> tuple[int, int]:
        errors = [
            (self._errors(old), self._errors(new)) for old, new in zip(before, after, strict=True)
        ]
        return sum(len(old - new) for old, new in errors), sum(len(old) for old, _ in errors)

    def _write(self, cases: Sequence[Case], folder: Path) -> Language:
        from ..building.amending.writer import write_amended

        write_amended(self.start, cases, folder, self.epochs, self.licence)
        return self._load(folder)

    def _trial(self, cases: Sequence[Case]) -> tuple[list[Example], list[Example]] | None:
        """Some Docs as annotated before and after training on the rest, if they are enough."""
        taught = [i for i, case in enumerate(cases) if case.gold is not None]
        chosen = set(random.Random(0).sample(taught, int(_HELD_OUT * len(taught))))
        before = [Example(*cases[i]) for i in sorted(chosen)]
        if sum(self._count(example.reference) for example in before) < _LEAST_HELD_OUT:
            return None
        try:
            rest = [case for i, case in enumerate(cases) if i not in chosen]
            nlp = self._write(rest, self.output / _TRIAL)
            return before, self._predict(nlp, (example.reference for example in before))
        finally:
            shutil.rmtree(self.output / _TRIAL, ignore_errors=True)

    def _count(self, gold: Doc) -> int:
        if self.task.spans_key:
            return len(entities_of(gold, GOLD_SPANS_KEY))
        if self.task == RELATIONS:
            return len(read_relations(gold))
        return sum(len(frame.arguments) for frame in read_frames(gold))

    def _print(
        self, title: str, before: Sequence[Example], after: Sequence[Example]
    ) -> list[dict[str, float]]:
        scores = [score(examples, GOLD_SPANS_KEY) for examples in (before, after)]
        keys = [k for k in _ROWS if k.startswith(self.task.score_prefix) and k in scores[1]]
        print(f"{'On ' + title:<36}{'before':>8}{'after':>8}")
        for key in keys:
            print(f"  {_ROWS[key]:<34}" + "".join(f"{100 * own[key]:8.2f}" for own in scores))
        return [{key: round(own[key], 4) for key in keys} for own in scores]

    def _judge(
        self, title: str, before: Sequence[Example], after: Sequence[Example]
    ) -> dict[str, float]:
        old, new = self._print(title, before, after)
        key = next((key for key in _HEADLINES if key in new), None)
        if key and new[key] < old[key]:
            _logger.warning(
                "The new weights are worse on %s, by %.2f points of F1. Check that your texts are "
                "marked alike, or keep the old weights.",
                *(title, 100 * (old[key] - new[key])),
            )
        return new


def read_texts(paths: Sequence[Path], encoding: str | None) -> Iterator[Record]:
    reader = RecordReader(None, "text", "paragraph", MAX_CHARS, encoding)
    for found in checked_records(iter(record_files(paths, [], reader)), reader) if paths else ():
        if isinstance(found, FormatError):
            raise found
        yield found
