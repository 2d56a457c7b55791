"""`srl-ner bundle`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from typer import Argument, Option

from ..formats.corpora.corpus import input_doc
from ..ready.bundle import Manifest
from ..ready.pipelines import Choice, add_choices, blank_for, parse_choices
from ..ready.tasks import GOLD_SPANS_KEY, TASKS
from . import options
from .evaluate import score, score_table
from .inputs import corpus_files, read_annotated
from .pipelines import load_model
from .reporting import Report, say

Dev = Annotated[
    list[Path],
    Option(help="Held-out annotated files or folders, to calibrate and score on. Repeatable."),
]
Output = Annotated[
    Path, Option("--output", "-o", file_okay=False, help="The folder of the bundle.")
]
Licence = Annotated[str | None, Option(help="The licence to record in the bundle.")]


def bundle(
    model: Annotated[str, Argument(metavar="PIPELINE", help="A pipeline from `spacy train`.")],
    dev: Dev,
    output: Output,
    licence: Licence = None,
    spans_key: options.SpansKey = GOLD_SPANS_KEY,
    source: options.From = None,
    encoding: options.Encoding = None,
    narrow: Annotated[
        bool, Option("--narrow", help="Multiply in about 7 bits, which is faster without VNNI.")
    ] = False,
) -> None:
    """Calibrate and quantise a trained pipeline, as weights for a ready-made component."""
    from ..building.export import export_transformer
    from ..building.writer import find_parts

    nlp = load_model(model)
    docs = list(read_gold(dev, nlp.vocab, source, spans_key, encoding))
    nlp = export_transformer(nlp, docs)
    component, _ = find_parts(nlp)
    check_gold(component, docs, dev)
    finish_bundle(nlp, docs, output, licence, narrow=narrow)


def read_gold(
    paths: Sequence[Path], vocab: Vocab, format: str | None, spans_key: str, encoding: str | None
) -> Iterator[Doc]:
    """Docs with any entities under GOLD_SPANS_KEY. Bad records are named, and end the run."""
    with Report(show_progress=False) as report:
        files = corpus_files(paths)
        found = read_annotated(files, vocab, format, report, spans_key=spans_key, encoding=encoding)
        for _, doc in found:
            if spans_key != GOLD_SPANS_KEY and spans_key in doc.spans:
                doc.spans[GOLD_SPANS_KEY] = list(doc.spans.pop(spans_key))
            if len(doc):
                yield doc


def check_gold(component: str, docs: Sequence[Doc], paths: Sequence[Path]) -> None:
    if not any(map(TASKS[component].has_gold, docs)):
        raise ValueError(f"{paths[0]} holds no gold {TASKS[component].layer}.")


def finish_bundle(
    nlp: Language,
    dev: Sequence[Doc],
    folder: Path,
    licence: str | None,
    *,
    narrow: bool = False,
    inputs: Mapping[str, str] | None = None,
) -> None:
    """Write the bundle, and score it. `inputs` are hashes to record."""
    from ..building.writer import write_bundle

    manifest = replace(
        write_bundle(nlp, dev, folder, licence), narrow=narrow, inputs=dict(inputs or {})
    )
    manifest.write(folder)
    score_bundle(folder, manifest, dev)


def score_bundle(folder: Path, manifest: Manifest, dev: Sequence[Doc]) -> None:
    """Print its scores as `weights` will load it, and record them."""
    from ..building.writer import given_layers

    earlier = parse_choices(TASKS[manifest.component].reads)
    choices = [*earlier, Choice(manifest.component, str(folder.resolve()))]
    ready = blank_for(choices)
    add_choices(ready, choices)
    given = given_layers(manifest.component, manifest.parts)
    found = ready.pipe(input_doc(doc, given) for doc in dev)
    scores = _own_scores(manifest.component, list(map(Example, found, dev)))
    headline = {key: round(v, 4) for key, v in scores.items() if isinstance(v, float)}
    replace(manifest, dev_scores=headline).write(folder)
    print("\n".join(score_table(scores, GOLD_SPANS_KEY, per_label=False)))
    size = sum(file.stat().st_size for part in manifest.parts for file in (folder / part).iterdir())
    say(f"{folder}: wrote {size / 1e6:.1f} MB. Use it with --pipe {manifest.component}:{folder}")


def _own_scores(component: str, examples: Sequence[Example]) -> dict[str, Any]:
    prefix = TASKS[component].score_prefix
    scores = score(examples, GOLD_SPANS_KEY)
    return {k: v for k, v in scores.items() if k.startswith(prefix) and k != "srl_macro_f"}
