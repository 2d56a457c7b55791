"""Label Studio's tasks, as it imports and exports them in JSON.

Entities are regions of the control "entity". Predicates and arguments are regions of "frame": a
predicate has its sense in a text area, and a relation leads from it to each argument, whose label
is the role.
"""

import json
from collections.abc import Collection, Mapping
from typing import Any

from lxml import etree
from lxml.builder import E
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ...annotations.marked_labels import mark_model_labelled
from ...annotations.reviews import SENSE_START, EntityRow, Findings, FrameRow, mark_edited_output
from ...annotations.roles import MODIFIERS
from .findings import clash_in, findings_doc, scored_entities, scored_frames
from .results import checked_label, checked_place, with_fields

TEXT, ENTITY, FRAME, SENSE, PREDICATE = "text", "entity", "frame", "sense", "predicate"
FRAME_OF_FILE, SEPARATOR = ("[\n", "\n]\n"), ",\n"

_MODEL = "spacy-srl-ner"
_ROLES = (*(f"ARG{number}" for number in range(6)), *MODIFIERS, "C-V")

Data = Mapping[str, Any]


def format_task(doc: Doc, fields: Data, spans_key: str) -> str:
    """Its score is that of its least sure finding, by which Label Studio can sort."""
    text, results, scores, predicate = doc.text, list[Data](), [], ""

    def region(name: str, start: int, end: int, label: str, score: float) -> str:
        value = {"start": start, "end": end, "text": text[start:end], "labels": [label]}
        own = {"id": f"r{len(results)}", "from_name": name, "to_name": TEXT, "type": "labels"}
        results.append({**own, "value": value, "score": score})
        scores.append(score)
        return own["id"]

    for row, score in scored_entities(doc, spans_key):
        region(ENTITY, *row, round(score, 4))
    for (first, last, start, end, label), score in scored_frames(doc):
        if start != SENSE_START:
            ends = {"from_id": predicate, "to_id": region(FRAME, start, end, label, score)}
            results.append({**ends, "type": "relation", "direction": "right", "labels": []})
            continue
        predicate = region(FRAME, first, last, PREDICATE, score)
        if label:
            own = {"id": predicate, "from_name": SENSE, "to_name": TEXT, "type": "textarea"}
            results.append({**own, "value": {"start": first, "end": last, "text": [label]}})
    prediction = {"model_version": _MODEL, "score": min(scores, default=1.0), "result": results}
    data = {f"input_{name}" if name == TEXT else name: value for name, value in fields.items()}
    return json.dumps({"data": {**data, TEXT: text}, "predictions": [prediction]}, allow_nan=False)


def labels_in(tasks: bytes) -> set[tuple[str, str]]:
    """Each control and label that some tasks use, which have SEPARATOR between them."""
    results = (r for task in json.loads(b"[%s]" % tasks) for r in task["predictions"][0]["result"])
    return {(r["from_name"], r["value"]["labels"][0]) for r in results if r["type"] == "labels"}


def labeling_config(labels: Collection[tuple[str, str]]) -> bytes:
    """The interface of a project for tasks that use these `labels_in`."""
    view = E.View()
    by_control = {name: sorted(own for c, own in labels if c == name) for name in (ENTITY, FRAME)}
    if by_control[FRAME]:
        by_control[FRAME] = list(dict.fromkeys([PREDICATE, *_ROLES, *by_control[FRAME]]))
    for name, own in by_control.items():
        if own:
            view.append(E.Labels(*(E.Label(value=label) for label in own), name=name, toName=TEXT))
    view.append(E.Text(name=TEXT, value=f"${TEXT}"))
    if by_control[FRAME]:
        shown = {"perRegion": "true", "editable": "true", "maxSubmissions": "1"}
        view.append(E.TextArea(name=SENSE, toName=TEXT, placeholder="give.01", **shown))
    return bytes(etree.tostring(view, pretty_print=True, encoding="utf-8"))


def task_doc(vocab: Vocab, spans_key: str, task: Data) -> Doc:
    """By the last annotation that was submitted. A task without one is model-labelled."""
    if "data" not in task:
        raise ValueError("this task has no 'data'. Export as JSON, and not as JSON-MIN")
    data, predictions = task["data"], task.get("predictions") or ()
    done = [a for a in task.get("annotations") or () if not a.get("was_cancelled")]
    done.sort(key=lambda annotation: annotation.get("updated_at") or "")
    # An export has only the numbers of its predictions.
    given = done or [own for own in predictions if isinstance(own, dict)]
    results = given[-1]["result"] if given else []
    key = _text_key(data, results)
    text = data[key]
    findings = _findings(text, results)
    if cause := clash_in(text, findings):
        raise ValueError(cause)
    doc = findings_doc(vocab, text, findings, spans_key)
    if predictions:
        mark_edited_output(doc)
    if not done:
        mark_model_labelled(doc, spans_key)
    return with_fields(doc, {name: value for name, value in data.items() if name != key})


def _text_key(data: Data, results: Collection[Data]) -> str:
    strings = [key for key, value in data.items() if isinstance(value, str)]
    named = [r["to_name"] for r in results if r.get("type") == "labels"]
    key = next((own for own in (*named, TEXT) if own in strings), None)
    if key is None and len(strings) != 1:
        raise ValueError(f"no field of this task's data is named '{TEXT}'")
    return key or strings[0]


def _place(text: str, value: Data) -> tuple[int, int]:
    """Older releases count in UTF-16, and all spell a line break in a region's text as \\\\n."""
    start, end, words = value["start"], value["end"], value.get("text")
    if words is not None and text[start:end] != words:
        words, wide = words.replace("\\n", "\n"), text.encode("utf-16-le")
        if text[start:end] != words and wide[2 * start : 2 * end] == words.encode("utf-16-le"):
            start = len(wide[: 2 * start].decode("utf-16-le"))
            end = start + len(words)
    return checked_place(text, start, end, words)


def _findings(text: str, results: Collection[Data]) -> Findings:
    entities: list[EntityRow] = []
    regions, senses = dict[str, EntityRow](), dict[str, str]()
    for result in results:
        if result["type"] == "labels":
            for label in result["value"].get("labels") or ():
                row = (*_place(text, result["value"]), checked_label(label))
                if result["from_name"] == FRAME:
                    regions[result["id"]] = row
                else:
                    entities.append(row)
        elif result["type"] == "textarea" and result["from_name"] == SENSE:
            senses[result["id"]] = "".join(result["value"]["text"][-1:]).strip()
    predicates = {key: row[:2] for key, row in regions.items() if row[2] == PREDICATE}
    frames: list[FrameRow] = [
        (*place, SENSE_START, SENSE_START, senses.get(key, "")) for key, place in predicates.items()
    ]
    loose = regions.keys() - predicates
    for result in (result for result in results if result["type"] == "relation"):
        for one, other in (ends := (result["from_id"], result["to_id"]), ends[::-1]):
            if one in predicates and other in regions and other not in predicates:
                frames.append((*predicates[one], *regions[other]))
                loose.discard(other)
    if loose:
        start, end, role = regions[min(loose)]
        raise ValueError(f"no relation joins the {role} {text[start:end]!r} to a predicate")
    return Findings.of(frames, entities)
