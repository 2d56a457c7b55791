"""BioC, as XML and as JSON. The XML is read into the layout of the JSON, and written from it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from lxml import etree

from ...annotations.identifiers import as_in_pubtator
from ...annotations.relations import CID
from ..text import FormatError
from .article import (
    Article,
    Articles,
    Link,
    Mention,
    Passage,
    Source,
    citation_fields,
    from_fragments,
    in_characters,
    indexing_fields,
)
from .json_records import json_records
from .xml_records import xml_records

_SOURCE = "spacy-srl-ner"
XML_FRAME = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE collection SYSTEM "BioC.dtd">\n'
    f"<collection>\n<source>{_SOURCE}</source>\n<date></date>\n<key></key>\n",
    "</collection>\n",
)
JSON_FRAME = (
    f'{{"source": "{_SOURCE}", "date": "", "key": "", "infons": {{}}, "documents": [\n',
    "\n]}\n",
)
JSON_SEPARATOR = ",\n"
JSON_WRAPPER = re.compile(r'"(documents|PubTator3)"\s*:\s*\[')

_CONCEPT_KEYS = ("identifier", "Identifier", "MESH", "NCBI Gene", "concept_id")
# The infons that name a relation's two concepts in BioRED, BC5CDR, PubTator 3 and BioCreative VI.
_END_KEYS = (
    ("entity1", "entity2"),
    ("Chemical", "Disease"),
    ("role1", "role2"),
    ("Gene1", "Gene2"),
)
_OBJECT_ROLES = ("arg2", "object", "target", "theme")
_FROM_PMC = re.compile(r'<source>\s*PMC\s*<|"source"\s*:\s*"PMC"')
_LONGEST_GAP = 10_000  # between passages; a longer one is closed, though written back as it was
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def read_bioc_xml(source: Source, head: str) -> Articles:
    for found in xml_records(source, head, ["document"]):
        if isinstance(found, FormatError):
            yield found
        else:
            yield _checked(source, head, found[0], _from_xml(found[1]))


def read_bioc_json(source: Source, head: str) -> Articles:
    """A collection, a list of collections, or documents alone."""
    for found in json_records(source, in_wrapper=bool(JSON_WRAPPER.search(head))):
        yield found if isinstance(found, FormatError) else _checked(source, head, *found)


def format_bioc_json(article: Article) -> str:
    return json.dumps(_document(article), ensure_ascii=False)


def format_bioc_xml(article: Article) -> str:
    def add(parent: Any, tag: str, text: Any = None, **attributes: Any) -> Any:
        values = {key: _NOT_XML.sub(" ", str(value)) for key, value in attributes.items()}
        element = etree.SubElement(parent, tag, values)
        element.text = None if text is None else _NOT_XML.sub(" ", str(text))
        return element

    def add_infons(parent: Any, part: Mapping[str, Any]) -> Any:
        for key, value in part["infons"].items():
            add(parent, "infon", value, key=key)
        return parent

    document, root = _document(article), etree.Element("document")
    add(root, "id", document["id"])
    add_infons(root, document)
    for passage in document["passages"]:
        element = add_infons(add(root, "passage"), passage)
        add(element, "offset", passage["offset"])
        add(element, "text", passage["text"])
        for annotation in passage["annotations"]:
            inner = add_infons(add(element, "annotation", id=annotation["id"]), annotation)
            add(inner, "location", **annotation["locations"][0])
            add(inner, "text", annotation["text"])
    for relation in document["relations"]:
        element = add_infons(add(root, "relation", id=relation["id"]), relation)
        for node in relation["nodes"]:
            add(element, "node", **node)
    return etree.tostring(root, encoding="unicode", pretty_print=True)


def _from_xml(element: Any) -> dict[str, Any]:
    part: dict[str, Any] = {"infons": {}, "id": element.get("id")}
    for child in element:
        if child.tag == "infon":
            part["infons"][child.get("key", "")] = child.text or ""
        elif child.tag in ("id", "offset", "text"):
            part[child.tag] = "".join(child.itertext())
        elif child.tag in ("location", "node"):
            part.setdefault(f"{child.tag}s", []).append(dict(child.attrib))
        elif child.tag in ("passage", "sentence", "annotation", "relation"):
            part.setdefault(f"{child.tag}s", []).append(_from_xml(child))
    return part


def _checked(source: Source, head: str, line: int, document: Any) -> Article | FormatError:
    try:
        return _with_front_matter(_article(document, line, source.longest), document, head)
    except OverflowError:
        return source.too_long(line)
    except KeyError as error:
        return FormatError(source.path, line, f"a part of this BioC document has no {error}")
    except (TypeError, ValueError, AttributeError) as error:
        return FormatError(source.path, line, f"this is not a BioC document: {error}")


def _article(document: Mapping[str, Any], line: int, longest: int) -> Article:
    """Blanks fill the gaps, so that offsets in the text are the file's own where they can be."""
    pieces: list[str] = []
    passages: list[Passage] = []
    mentions: list[Mention] = []
    unplaced = list(document.get("annotations") or ())
    names: list[str] = []  # of the mentions
    end = 0
    for part, infons in _parts(document["passages"], unplaced):
        text, offset = part.get("text") or "", int(part["offset"])
        if not isinstance(text, str):
            raise TypeError("the text of a passage is not a string")
        least = end + bool(passages)
        found = list(map(_mention, part.get("annotations") or ()))
        names += (str(note.get("id")) for note in part.get("annotations") or ())
        # In BC5CDR a passage's offset counts the letters of XML's escapes, unlike a mention's.
        offset = next((at for at in (offset, least) if _all_fit(found, text, at)), offset)
        start = offset if least <= offset <= least + _LONGEST_GAP else least
        pieces += [" " * (start - end), text]
        if (end := start + len(text)) > longest:
            raise OverflowError
        passages.append(Passage(start, end, offset, infons))
        found = [mention.moved((-offset).__add__) for mention in found]
        mentions += [mention.moved(start.__add__) for mention in in_characters(text, found)]
    for mention in map(_mention, unplaced):
        shifts = [p.start - p.offset for p in passages if p.offset <= mention.start] or [0]
        mentions.append(mention.moved(shifts[-1].__add__))
    fields = dict(document.get("infons") or {})
    if name := str(document.get("id") or "").strip():
        fields = {"id": name, **{key: value for key, value in fields.items() if key != "id"}}
    names += (str(note.get("id")) for note in unplaced)
    links = list(_links(document, dict(zip(names, mentions, strict=True))))
    return Article("".join(pieces), passages, fields, line, mentions, links=links)


def _links(document: Mapping[str, Any], mentions: Mapping[str, Mention]) -> Iterator[Link]:
    """The relations of two members. Others are events, or groups."""
    passages = document["passages"]
    sentences = (own for passage in passages for own in passage.get("sentences") or ())
    for part in (document, *passages, *sentences):
        for relation in part.get("relations") or ():
            infons, nodes = relation.get("infons") or {}, relation.get("nodes") or ()
            label = str(infons.get("type") or infons.get("relation") or "relation")
            keys = next((keys for keys in _END_KEYS if all(map(infons.get, keys))), ())
            nodes = sorted(nodes, key=lambda node: str(node.get("role")).lower() in _OBJECT_ROLES)
            ends = [mentions.get(str(node.get("refid"))) for node in nodes]
            own = tuple(filter(None, ends)) if len(ends) == 2 and all(ends) else ()
            if ids := tuple(_identifier(infons[key]) for key in keys):
                subject = str(infons.get("subject"))
                order = -1 if subject == ids[1] != ids[0] else 1
                yield Link(label, ids[::order], own[::order], subject in ids or label == CID)
            elif own:
                yield Link(label, (), own, nodes[0].get("role") != nodes[1].get("role"), True)


def _identifier(end: Any) -> str:
    """PubTator 3's JSON has all of an annotation's infons here."""
    return f"{end.get('type')}|{end.get('identifier')}" if isinstance(end, dict) else str(end)


def _with_front_matter(article: Article, document: Mapping[str, Any], head: str) -> Article:
    """NCBI's files say what an article is on its first passage. The id of a full text is its
    number in PubMed Central, which without its prefix is another article's PMID."""
    front, name = (
        article.passages[0].infons if article.passages else {},
        article.fields.get("id", ""),
    )
    pmid = str(front.get("article-id_pmid") or document.get("pmid") or "")
    pmcid = str(front.get("article-id_pmc") or document.get("pmcid") or "")
    if not (pmcid or name == pmid) and name.isdigit() and _FROM_PMC.search(head[:1000]):
        pmcid = name
    if not (pmid or pmcid):
        return article
    later = citation_fields(
        name,
        str(front.get("journal") or document.get("journal") or ""),
        str(front.get("year") or document.get("date") or ""),
        front.get("article-id_doi", ""),
    )
    later |= indexing_fields(pmid=pmid, pmcid=pmcid)
    fields = article.fields
    if name == pmcid.removeprefix("PMC"):
        fields = {**fields, "id": pmid or later["pmcid"]}
    later = {key: value for key, value in later.items() if key not in (*fields, "id")}
    return article._replace(fields=fields, later_fields=later)


def _all_fit(mentions: Iterable[Mention], text: str, offset: int) -> bool:
    return all(mention.moved((-offset).__add__).agrees_with(text) for mention in mentions)


def _parts(passages: Iterable[Any], unplaced: list[Any]) -> Iterator[tuple[Any, dict[str, str]]]:
    """What holds text: a passage, or else its sentences."""
    for passage in passages:
        infons = {key: str(value) for key, value in (passage.get("infons") or {}).items()}
        sentences = passage.get("sentences") or ()
        if sentences and not passage.get("text"):
            unplaced += passage.get("annotations") or ()
            yield from ((sentence, infons) for sentence in sentences)
        else:
            unplaced += [note for part in sentences for note in part.get("annotations") or ()]
            yield passage, infons


def _mention(annotation: Mapping[str, Any]) -> Mention:
    infons = annotation.get("infons") or {}
    places = [(int(at["offset"]), int(at["length"])) for at in annotation.get("locations") or ()]
    text = annotation.get("text")
    return from_fragments(
        [(offset, offset + length) for offset, length in places] or [(0, 0)],
        str(infons.get("type") or "entity"),
        str(text) if text else None,
        next((str(infons[key]) for key in _CONCEPT_KEYS if infons.get(key)), ""),
    )


def _document(article: Article) -> dict[str, Any]:
    passages: list[dict[str, Any]] = [
        {
            "offset": passage.offset,
            "infons": passage.infons,
            "text": article.text[passage.start : passage.end],
            **{name: [] for name in ("sentences", "annotations", "relations")},
        }
        for passage in article.passages
    ]
    at = 0
    for i, (start, end, label, _, concept, _, names) in enumerate(article.mentions):
        while at + 1 < len(passages) and article.passages[at + 1].start <= start:
            at += 1
        offset = start - article.passages[at].start + article.passages[at].offset
        linked = {"identifier": as_in_pubtator(concept), "name": "|".join(names)}
        passages[at]["annotations"].append(
            {
                "id": str(i),
                "infons": {"type": label} | {key: own for key, own in linked.items() if own},
                "text": article.text[start:end],
                "locations": [{"offset": offset, "length": end - start}],
            }
        )
    infons = {
        key: value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
        for key, value in article.fields.items()
        if key != "id" and value is not None
    }
    name = str(article.fields["id"])
    numbers = {mention: str(i) for i, mention in enumerate(article.mentions)}
    relations = [
        {"id": f"R{i}", **_relation(link, numbers)} for i, link in enumerate(article.links)
    ]
    return {"id": name, "infons": infons, "passages": passages, "relations": relations}


def _relation(link: Link, numbers: Mapping[Mention, str]) -> dict[str, Any]:
    infons, ids = {"type": link.label}, list(map(as_in_pubtator, link.ids))
    if not (link.is_of_mentions and link.mentions):
        infons |= dict(zip(_END_KEYS[0], ids, strict=True))
        infons |= {"subject": ids[0]} if link.is_directed else {}
    if link.score is not None:
        infons["score"] = str(link.score)
    roles = ("subject", "object") if link.is_directed else ("member", "member")
    nodes = [
        {"refid": numbers[own], "role": role}
        for own, role in zip(link.mentions, roles, strict=False)
    ]
    return {"infons": infons, "nodes": nodes}
