"""`srl-ner evaluate`."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import spacy
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc
from spacy.training import Example
from typer import Argument, Option

from ..annotations.referents import cluster_keys
from ..annotations.relations import has_relations
from ..annotations.storage import VERB_ROLES, read_frames
from ..formats.corpora.roles import UNKNOWN_SENSE
from ..formats.corpora.scorer_files import for_scorer
from ..ready.assembly import Assembly
from ..scoring.clusters import score_clusters
from ..scoring.concepts import score_concepts
from ..scoring.entities import entities_of, score_entities
from ..scoring.frames import score_frames
from ..scoring.relations import score_relations
from . import options
from .convert import write_corpus
from .encoding import Encoder
from .gold import given_layers, in_gold_order, pair, pipeline_for, predict
from .inputs import corpus_files, read_annotated
from .labels import match_labels, new_names, relabel
from .output_formats import format_of
from .outputs import check_output, is_gzip, open_output
from .pipelines import with_purpose
from .reporting import Report, say
from .reviews import as_shown, is_review, precision_of, precision_table

_FRAME_ROWS = {
    "srl_predicate": "predicates",
    "srl_span": "arguments by span",
    "srl_conll05": "CoNLL-2005",
    "srl_head": "arguments by head",
    "srl_conll09": "CoNLL-2009",
}
_CLUSTER_ROWS = {"coref_muc": "MUC", "coref_bcub": "B-cubed", "coref_ceafe": "CEAF-e"}
_CLUSTER_ROWS |= {"coref": "coreference, CoNLL"}
_ENTITY_ROWS = {"": "entities", "_left": "left boundaries", "_right": "right boundaries"}
_CONCEPT_ROWS = {
    "concepts": "identifiers of a text",
    "relations_pair": "related pairs",
    "relations_typed": "with types",
    "relations_directed": "and directions",
}
_SINGLE_SCORES = {
    "srl_sense_acc": "sense accuracy",
    "srl_macro_f": "CoNLL-2008 macro F1",
    "dep_las": "parser LAS",
    "concepts_acc": "linking accuracy",
    "relations_direction_acc": "right subject",
}


def evaluate(
    paths: Annotated[list[Path], Argument(metavar="GOLD", help="Annotated files or folders.")],
    given: options.Given = "sents",
    predicted: Annotated[
        list[Path] | None,
        Option(help="Score this annotated file or folder, and run no pipeline. Repeatable."),
    ] = None,
    per_label: Annotated[
        bool, Option("--per-label", help="Add a row for each role and entity class.")
    ] = False,
    output: Annotated[
        Path | None, Option("--output", "-o", dir_okay=False, help="Write all scores as JSON.")
    ] = None,
    save_predictions: Annotated[
        Path | None,
        Option(dir_okay=False, help="Write the predictions, in the format of the file's suffix."),
    ] = None,
    model: options.Model = None,
    purpose: options.Purpose = None,
    pipes: options.Pipes = None,
    table: options.Names = None,
    spans_key: options.SpansKey = "bio",
    source: options.From = None,
    labels: options.Labels = None,
    encoding: options.Encoding = None,
    progress: options.ShowProgress = None,
) -> None:
    """Score a pipeline, or a file of predictions, on frames, entities, links and relations."""
    layers, names = given_layers(given), new_names(labels)
    pipes = with_purpose(pipes, purpose)
    if predicted and (model or pipes or table):
        raise ValueError(
            "--predicted scores a file, so it takes no --model or --pipe, and no --names."
        )
    saved_format = format_of(save_predictions)
    if save_predictions and not saved_format:
        raise ValueError(f"{save_predictions}: end the name in a format, as in out.conll2009.")
    encoder = Encoder(saved_format or "table", spans_key, compress=is_gzip(save_predictions))
    check_output(save_predictions, encoder, paths)
    vocab = spacy.blank("xx").vocab
    with Report(progress) as report:

        def read(paths: Sequence[Path]) -> list:
            files = corpus_files(paths, output, save_predictions)
            found = read_annotated(
                files,
                vocab,
                source,
                report,
                spans_key=spans_key,
                encoding=encoding,
                keep_cells=saved_format == "conll2009",
            )
            return [relabel(doc, names, spans_key) for _, doc in found]

        gold = read(paths)
        if not is_review(gold) and not any(
            read_frames(doc) or entities_of(doc, spans_key) or cluster_keys(doc) for doc in gold
        ):
            if report.n_errors:
                return
            raise ValueError(f"{paths[0]} holds no gold frames or entities.")
        if predicted:
            pairs = pair(in_gold_order(read(predicted), gold), gold)
        elif is_review(gold) and not (model or pipes or table):
            pairs = iter(as_shown(gold, spans_key))
        else:
            nlp = pipeline_for(gold, model, pipes, spans_key, layers, table)
            names = _unmarked_additions(nlp, gold, spans_key) | names
            pairs = predict(nlp, gold, layers)
        examples = []
        for example in report.track(pairs, len(gold)):
            if not predicted:
                relabel(example.predicted, names, spans_key)
            examples.append(example)
            report.done(1, len(example.reference))
        match_labels(examples, spans_key)
        scores = score(examples, spans_key)
        if intervals := precision_of(examples, spans_key) if is_review(gold) else {}:
            scores["precision"] = {name: own._asdict() for name, own in intervals.items()}
        if output:
            with open_output(output) as file:
                file.write(json.dumps(scores, indent=2).encode() + b"\n")
        if save_predictions and saved_format:
            docs = ((save_predictions, for_scorer(eg.x, eg.y, saved_format)) for eg in examples)
            write_corpus(save_predictions, encoder, docs, report)
        report.stop()
        print("\n".join(score_table(scores, spans_key, per_label)))
        if intervals:
            print("\n".join(precision_table(intervals)))


def _unmarked_additions(nlp: Language, gold: Sequence[Doc], spans_key: str) -> dict[str, str]:
    """No name for the classes that `train --start-from` added, where the gold has none of them."""
    bundles = [pipe.bundle for _, pipe in nlp.pipeline if isinstance(pipe, Assembly)]
    chains = [chain for bundle in bundles for chain in bundle.added_chains]
    if not chains or is_review(gold):
        return {}
    marked = {span.label_ for doc in gold for span in entities_of(doc, spans_key)}
    unmarked = [name for own in chains if marked.isdisjoint(own.classes) for name in own.classes]
    if unmarked:
        say(f"The gold does not mark the added {', '.join(unmarked)}, so those are not scored.")
    return dict.fromkeys(unmarked, "")


def score(examples: Sequence[Example], spans_key: str) -> dict[str, Any]:
    """The scores that this gold can support: a corpus of heads says nothing of spans, and so on."""
    scores: dict[str, Any] = {}
    frames = [frame for example in examples for frame in read_frames(example.reference)]
    if frames:
        arguments = [a for frame in frames for a in frame.arguments if a.role not in VERB_ROLES]
        has_spans = any(argument.end - argument.start > 1 for argument in arguments)
        is_parsed = any(example.reference.has_annotation("DEP") for example in examples)
        has_senses = any(f.sense and not f.sense.endswith(f".{UNKNOWN_SENSE}") for f in frames)
        unsupported = (
            ("srl_span", "srl_conll05", "srl_per_role") * (not has_spans)
            + ("srl_head", "srl_conll09") * (has_spans and not is_parsed)
            + ("srl_sense", "srl_conll09", "srl_macro") * (not has_senses)
        )
        scores = {k: v for k, v in score_frames(examples).items() if not k.startswith(unsupported)}
    if all(doc.has_annotation("DEP") for example in examples for doc in (example.x, example.y)):
        attached = Scorer.score_deps(examples, "dep", getter=_label, ignore_labels=("p", "punct"))
        scores.update({key: attached[key] for key in ("dep_uas", "dep_las")})
    is_tagged = any(spans_key in eg.x.spans or eg.x.has_annotation("ENT_IOB") for eg in examples)
    if (is_tagged or not frames) and any(entities_of(eg.y, spans_key) for eg in examples):
        scores.update(score_entities(examples, spans_key=spans_key))
    if any(span.kb_id for eg in examples for span in entities_of(eg.x, spans_key)):
        scores.update(score_concepts(examples, spans_key=spans_key))
    if any(cluster_keys(eg.x) for eg in examples) and any(cluster_keys(eg.y) for eg in examples):
        scores.update(score_clusters(examples))
    if any(has_relations(example.predicted) for example in examples):
        scores.update(score_relations(examples))
    return scores


def _label(token: Any, _: str) -> str:
    return token.dep_.lower()


def score_table(scores: Mapping[str, Any], spans_key: str, per_label: bool) -> Iterator[str]:
    titles = _FRAME_ROWS | {f"spans_{spans_key}{end}": row for end, row in _ENTITY_ROWS.items()}
    titles |= _CONCEPT_ROWS | _CLUSTER_ROWS
    by_label = {
        key: f"{key}_per_type" for key in (f"spans_{spans_key}", "concepts", "relations_typed")
    }
    by_label["srl_span"] = "srl_per_role"
    labels = [label for key in by_label.values() if per_label for label in scores.get(key) or ()]
    width = max([22, *(len(label) + 2 for label in labels)])
    yield f"{'':<{width}}{'P':>8}{'R':>8}{'F1':>8}"
    for key, title in titles.items():
        if f"{key}_f" not in scores:
            continue
        yield _row(title.ljust(width), [scores[f"{key}_{measure}"] for measure in "prf"])
        for label, found in scores[by_label[key]].items() if per_label and key in by_label else ():
            yield _row(f"  {label}".ljust(width), [found[measure] for measure in "prf"])
    for key, title in _SINGLE_SCORES.items():
        if scores.get(key) is not None:
            yield f"{title:<{width}}{100 * scores[key]:24.2f}"
        for label, share in scores.get(f"{key}_per_type", {}).items() if per_label else ():
            yield f"{'  ' + label:<{width}}{100 * share:24.2f}"


def _row(title: str, values: Sequence[float]) -> str:
    return title + "".join(f"{100 * value:8.2f}" for value in values)
