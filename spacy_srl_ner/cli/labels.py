"""Entity classes under other names, since each corpus has its own."""

import logging
from collections.abc import Iterable, Mapping, Sequence

from spacy.tokens import Doc, Span
from spacy.training import Example

from ..annotations.marked_labels import LABELS_ATTR
from ..scoring.entities import entities_of

# As PubTator, BioRED, BioNLP, tmVar and the NCBI disease corpus name them.
_SYNONYMS = {
    "gene": "GeneOrGeneProduct Gene_or_gene_product",
    "disease": "DiseaseOrPhenotypicFeature SpecificDisease DiseaseClass Modifier CompositeMention",
    "chemical": "ChemicalEntity Simple_chemical",
    "species": "OrganismTaxon",
    "variant": "SequenceVariant Mutation DNAMutation ProteinMutation SNP",
    "cell_line": "CellLine",
    "person": "PER",
    "org": "organisation organization",
    "loc": "location",
}
_COMMON_NAMES = {name.lower(): ours for ours, names in _SYNONYMS.items() for name in names.split()}

_logger = logging.getLogger("spacy_srl_ner")


def new_names(options: Sequence[str] | None) -> dict[str, str]:
    """From each OLD=NEW. An empty name leaves the class out."""
    names: dict[str, str] = {}
    for option in options or ():
        if "=" not in option[1:]:
            raise ValueError(f"--label takes OLD=NEW, as in Gene=protein, and not '{option}'.")
        old, _, new = option.partition("=")
        if names.setdefault(old, new) != new:
            raise ValueError(f"--label renames {old} twice, as '{names[old]}' and as '{new}'.")
    return names


def relabel(doc: Doc, names: Mapping[str, str], spans_key: str) -> Doc:
    def renamed(spans: Sequence[Span]) -> list[Span]:
        labelled = ((span, names.get(span.label_, span.label_)) for span in spans)
        return [Span(doc, s.start, s.end, new, kb_id=s.kb_id) for s, new in labelled if new]

    if names and spans_key in doc.spans:
        attrs = dict(doc.spans[spans_key].attrs)
        if LABELS_ATTR in attrs:
            attrs[LABELS_ATTR] = sorted({names.get(own, own) for own in attrs[LABELS_ATTR]} - {""})
        doc.spans[spans_key] = renamed(doc.spans[spans_key])
        doc.spans[spans_key].attrs.update(attrs)
    if names and doc.ents:
        doc.ents = renamed(doc.ents)
    return doc


def names_among(ours: Iterable[str], theirs: Iterable[str]) -> dict[str, str]:
    """Our name for each of their classes that is one of ours."""
    by_common_name = {_common_name(label): label for label in sorted(ours)}
    found = ((label, by_common_name.get(_common_name(label))) for label in sorted(theirs))
    return {label: name for label, name in found if name and name != label}


def match_labels(examples: Sequence[Example], spans_key: str) -> None:
    """Give the gold's classes the names that the predictions have for them, and say so."""
    found = {span.label_ for eg in examples for span in entities_of(eg.predicted, spans_key)}
    gold = {span.label_ for eg in examples for span in entities_of(eg.reference, spans_key)}
    if names := names_among(found - gold, gold - found):
        pairs = ", ".join(f"{old} as {new}" for old, new in names.items())
        _logger.warning("Scoring the gold's %s. --label changes that.", pairs)
        for example in examples:
            relabel(example.reference, names, spans_key)
    elif found and gold and not found & gold:
        _logger.warning(
            "The gold has %s, and the predictions have %s. Match them with --label OLD=NEW.",
            *(", ".join(sorted(labels)) for labels in (gold, found)),
        )


def _common_name(label: str) -> str:
    return _COMMON_NAMES.get(label.lower(), label.lower())
