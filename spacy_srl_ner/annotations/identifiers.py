"""Identifiers as Bioregistry CURIEs, and as PubTator and BioC spell them."""

import re

from .entities import ID_SEPARATOR

# The labels that corpora and other recognisers give each kind of entity, without case or "_".
LABELS = {
    "gene": ("gene", "geneorgeneproduct", "genegeneproduct", "ggp", "protein", "dna", "rna"),
    "disease": (
        *("disease", "diseaseorphenotypicfeature", "cancer"),
        *("specificdisease", "diseaseclass", "modifier", "compositemention"),
    ),
    "chemical": ("chemical", "chemicalentity", "simplechemical", "drug"),
    "species": ("species", "organism", "organismtaxon", "taxon"),
    "cell_line": ("cellline",),
    "variant": (
        *("variant", "sequencevariant", "mutation", "snp", "acidchange"),
        *("dnamutation", "proteinmutation", "othermutation", "dnaallele", "proteinallele"),
    ),
}
_KINDS = {label: kind for kind, labels in LABELS.items() for label in labels}
_KINDS["familyname"] = "gene"
_NUMBERED = {"gene": "ncbigene", "species": "ncbitaxon", "disease": "omim"}
_SPELLINGS = [
    (re.compile(pattern, re.I), prefix)
    for pattern, prefix in (
        (r"(?:mesh:)?([CD]\d{6}(?:\d{3})?)", "mesh"),
        (r"o?mim:(\d+)", "omim"),
        (r"(?:ncbi ?gene|gene):(\d+)", "ncbigene"),
        (r"(?:ncbitaxon|ncbi_taxid|tax|species:ncbi):(\d+)", "ncbitaxon"),
        (r"(?:cvcl[_:]|cellosaurus:(?:cvcl_)?)(\w{4})", "cellosaurus"),
        (r"(?:dbsnp:rs|rs#?:?)(\d+)", "dbsnp"),
    )
]
TEXT_PREFIX = "text:"
_NONE = ("", "-", "-1", "none")
_ORGANISM_NOTE = re.compile(r"\((?:Tax|Species):\d+\)")
_PAGES = {
    "ncbigene": "https://www.ncbi.nlm.nih.gov/gene/",
    "mesh": "https://meshb.nlm.nih.gov/record/ui?ui=",
    "omim": "https://omim.org/entry/",
    "ncbitaxon": "https://www.ncbi.nlm.nih.gov/Taxonomy/Browser/wwwtax.cgi?id=",
    "cellosaurus": "https://www.cellosaurus.org/CVCL_",
    "dbsnp": "https://www.ncbi.nlm.nih.gov/snp/",
}
_IN_PUBTATOR = {
    "ncbigene": "",
    "ncbitaxon": "",
    "dbsnp": "",
    "mesh": "MESH:",
    "omim": "OMIM:",
    "cellosaurus": "CVCL_",
    "hgvs": "HGVS:",
}


def plain_label(label: str) -> str:
    return "".join(filter(str.isalnum, label.lower()))


def kind_of(label: str) -> str | None:
    return _KINDS.get(plain_label(label))


def kind_or_label(label: str) -> str:
    return kind_of(label) or label


def as_curies(written: str, label: str) -> list[str]:
    """The distinct identifiers of a mention in a corpus. One that we do not know stays as it is.

    Only the label tells a gene's number from a taxon's.
    """
    kind = kind_of(label)
    if written.startswith(TEXT_PREFIX):
        return [written]
    if kind == "variant":
        return _variant_curies(written)
    found: dict[str, None] = {}
    for part in re.split(r"[,;|]|\+(?=\s*(?:OMIM:|[CD]\d))", _ORGANISM_NOTE.sub("", written)):
        part = part.strip().removeprefix("*")
        if part.isdigit() and kind in _NUMBERED:
            found[f"{_NUMBERED[kind]}:{part}"] = None
        elif part.lower() not in _NONE:
            found[_respelt(part)] = None
    return list(found)


def concept_ids(kb_id: str, label: str) -> list[str]:
    """The concepts of a mention, each spelt as it is there. Biomedical corpora have several ways
    to join them, and write a variant with the same marks."""
    kind = kind_of(label)
    marks = "[,;|]" if kind and kind != "variant" else ID_SEPARATOR
    parts = [kb_id] if kind == "variant" and "|" in kb_id else re.split(marks, kb_id)
    return list(dict.fromkeys(own for part in parts if (own := part.strip()).lower() not in _NONE))


def text_id(text: str) -> str:
    """What stands for the concept of a mention that has no identifier."""
    return TEXT_PREFIX + " ".join(text.casefold().split())


def _respelt(identifier: str) -> str:
    for pattern, prefix in _SPELLINGS:
        if match := pattern.fullmatch(identifier):
            return f"{prefix}:{'rs' * (prefix == 'dbsnp')}{match[1].upper()}"
    return identifier


def _variant_curies(written: str) -> list[str]:
    """PubTator 3 lists several spellings of one variant. Its rs number is the best."""
    parts = [_respelt(part.strip()) for part in re.split("[;,]", written)]
    if numbers := [part for part in parts if part.startswith("dbsnp:")]:
        return list(dict.fromkeys(numbers))
    if changes := [f"hgvs:{part[5:]}" for part in parts if part.lower().startswith("hgvs:")]:
        return list(dict.fromkeys(changes))
    return [_from_tmvar(part) for part in parts[:1] if part.lower() not in _NONE]


def _from_tmvar(written: str) -> str:
    """As "p|SUB|V|600|E", or "c|DEL|35|G"."""
    match written.removeprefix("tmVar:").split("|"):
        case ["p", "SUB", old, place, new] if old and place and new:
            return f"hgvs:p.{old}{place}{new}".replace("X", "*")
        case ["p", "FS", old, place, *_] if old and place:
            return f"hgvs:p.{old}{place}fs"
        case ["p", "DEL", place, old] if place.isdigit() and len(old) == 1:
            return f"hgvs:p.{old}{place}del"
        case ["p", "DEL", place, old] if old[1:].isalpha() and re.fullmatch(r"\d+_\d+", place):
            return f"hgvs:p.{old[0]}{place.replace('_', '_' + old[-1])}del"
        case [level, "SUB", old, place, new] if old and place and new:
            return f"hgvs:{level or 'c'}.{place}{old}>{new}"
        case [level, "DEL" | "DUP" as change, place, *_] if place and level != "p":
            return f"hgvs:{level or 'c'}.{place}{change.lower()}"
        case [level, "INS", place, new] if place and level != "p":
            return f"hgvs:{level or 'c'}.{place}ins{new}"
    return written


def as_in_pubtator(kb_id: str) -> str:
    """Our CURIEs as NCBI's files have them. Any other identifier stays as it is."""
    parts = (own.partition(":") for own in kb_id.split(ID_SEPARATOR))
    return ID_SEPARATOR.join(
        _IN_PUBTATOR[prefix] + local if local and prefix in _IN_PUBTATOR else prefix + colon + local
        for prefix, colon, local in parts
    )


def page_of(identifier: str) -> str | None:
    """The address at which a concept's maker describes it."""
    prefix, _, local = identifier.partition(":")
    return _PAGES[prefix] + local if prefix in _PAGES and local.isalnum() else None
