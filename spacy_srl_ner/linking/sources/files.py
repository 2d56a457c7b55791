"""Files of any known kind, told by their content, as the vocabularies that they make together."""

import re
import shutil
import tarfile
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from ...formats.articles.article import Source
from ...formats.articles.xml_records import root_name
from ...formats.text import FormatError, numbered_lines, peek, unchecked_chunks
from ..entries import (
    CELL_LINE,
    CHEMICAL,
    DISEASE,
    GENE,
    NO_USAGE,
    OTHER,
    SPECIES,
    Entry,
    Listing,
    Origin,
    Usage,
)
from .mesh import MeshRecord, mesh_entries, read_mesh, with_mondo
from .ncbi import USUAL_TAXA, read_gene_info, read_taxonomy
from .obo import Ontology, cellosaurus_entry, mondo_disease, ontology_entry, read_obo
from .tables import check_identifier, read_table

UNSTATED = "not stated"

_DUMPS = "nodes.dmp", "names.dmp"
_OBO = re.compile(r"^(?:format-version:|\[Term\])", re.MULTILINE)
_MESH_ROOTS = "DescriptorRecordSet", "SupplementalRecordSet"
_HEAD = 1 << 16


class Sources:
    def __init__(
        self,
        *,
        taxa: Collection[int] = (),
        version: str = "",
        licence: str = "",
        encoding: str | None = None,
    ):
        """`version` and `licence` are for the files that do not give their own."""
        self._taxa, self._version, self._licence, self._encoding = taxa, version, licence, encoding
        self._entries: dict[str, dict[str, Entry]] = defaultdict(dict)
        self._origins: dict[str, list[Origin]] = defaultdict(list)
        self._mesh: list[MeshRecord] = []
        self._mondo: tuple[Path, Ontology] | None = None

    def read(self, file: Path) -> None:
        if file.is_dir() or file.name in _DUMPS:
            return self._read_taxonomy(file, file if file.is_dir() else file.parent)
        if _is_archive(file):
            with TemporaryDirectory() as folder:
                return self._read_taxonomy(file, Path(folder), _unpack_dumps(file, Path(folder)))
        path = str(file)
        head, chunks = peek(unchecked_chunks(file, self._encoding), _HEAD)
        if root_name(head) in _MESH_ROOTS:
            self._mesh += read_mesh(Source(path, chunks), head)
            year = re.search(r"20\d\d", file.name) or re.search(r"(?<=recordset_)\d{4}", head)
            self._cite(DISEASE, "MeSH", year[0] if year else "", "NLM's terms and conditions")
        elif head.startswith(("#tax_id", "#Format: tax_id")):
            self._read_genes(file)
        elif _OBO.search(head):
            self._read_ontology(file, read_obo(path, numbered_lines(file, self._encoding)))
        elif root_name(head) or head.lstrip().startswith("{"):
            cause = "of XML and JSON, only MeSH's XML is read. Take an ontology in its OBO form"
            raise FormatError(path, None, cause)
        else:
            self._add(file, OTHER, read_table(path, numbered_lines(file, self._encoding)))
            self._cite(OTHER, file.name)
        return None

    def listings(self, usage: Mapping[str, Usage]) -> Iterator[Listing]:
        if self._mondo and not self._mesh:
            self._add_ontology(*self._mondo)
        for kind, entries in self._entries.items():
            yield Listing(kind, self._origins[kind], entries.values())
        if self._mesh:
            if not any(record.trees for record in self._mesh):
                raise ValueError(
                    "MeSH's supplementary concepts need its descriptors: add descYEAR.xml."
                )
            origins, diseases = list(self._origins[DISEASE]), self._of_mesh(DISEASE, usage)
            if chemicals := self._of_mesh(CHEMICAL, usage):
                yield Listing(CHEMICAL, origins, chemicals)
            if self._mondo:
                mondo = self._mondo[1]
                diseases = with_mondo(diseases, map(mondo_disease, mondo.terms))
                self._cite(DISEASE, "Mondo", mondo.version, "CC BY 4.0")
            if diseases:
                yield Listing(DISEASE, self._origins[DISEASE], diseases)

    def _of_mesh(self, kind: str, usage: Mapping[str, Usage]) -> list[Entry]:
        return mesh_entries(self._mesh, kind, usage.get(kind, NO_USAGE).concepts)

    def _cite(self, kind: str, name: str, version: str = "", licence: str = "") -> None:
        origin = Origin(
            name, version or self._version or UNSTATED, licence or self._licence or UNSTATED
        )
        if origin not in self._origins[kind]:
            self._origins[kind].append(origin)

    def _add(self, file: Path, kind: str, entries: Collection[Entry]) -> None:
        """A later file adds names and parents to a concept that an earlier one has."""
        if not entries:
            raise FormatError(file, None, "this holds no concept")
        known = self._entries[kind]
        for new in entries:
            if old := known.get(new.id):
                new = old._replace(
                    synonyms=[*old.synonyms, new.name, *new.synonyms],
                    loose_names=[*old.loose_names, *new.loose_names],
                    parents=list(dict.fromkeys([*old.parents, *new.parents])),
                )
            known[new.id] = new

    def _read_genes(self, file: Path) -> None:
        """An organism's own file is taken whole, and of all NCBI's only the usual organisms."""
        is_general = file.name.startswith(("gene_info", "All_"))
        taxa = self._taxa or (USUAL_TAXA if is_general else None)
        genes = list(read_gene_info(str(file), numbered_lines(file, self._encoding), taxa))
        self._add(file, GENE, [entry for entry, _ in genes])
        self._cite(GENE, "NCBI Gene", max(date for _, date in genes), "public domain")

    def _read_taxonomy(self, file: Path, folder: Path, date: str = "") -> None:
        if missing := [name for name in _DUMPS if not (folder / name).is_file()]:
            cause = (
                f"a folder or an archive must be NCBI's taxonomy dump, and this lacks {missing[0]}"
            )
            raise FormatError(file, None, cause)
        nodes, names = (numbered_lines(folder / name, self._encoding) for name in _DUMPS)
        self._add(file, SPECIES, list(read_taxonomy(str(file), nodes, names)))
        written = _day((folder / _DUMPS[1]).stat().st_mtime)
        self._cite(SPECIES, "NCBI Taxonomy", date or self._version or written, "public domain")

    def _read_ontology(self, file: Path, ontology: Ontology) -> None:
        if ontology.terms and all(term.id.startswith("CVCL_") for term in ontology.terms):
            self._add(file, CELL_LINE, list(map(cellosaurus_entry, ontology.terms)))
            self._cite(CELL_LINE, "Cellosaurus", ontology.version, "CC BY 4.0")
        elif ontology.name.lower() == "mondo":
            self._mondo = file, ontology
        else:
            self._add_ontology(file, ontology)

    def _add_ontology(self, file: Path, ontology: Ontology) -> None:
        for term in ontology.terms:
            check_identifier(str(file), term.line, term.id)
        self._add(file, OTHER, list(map(ontology_entry, ontology.terms)))
        self._cite(OTHER, ontology.name or file.name, ontology.version, ontology.licence)


def _is_archive(file: Path) -> bool:
    return file.name.lower().endswith((".tar", ".tar.gz", ".tgz", ".zip"))


def _day(timestamp: float) -> str:
    return datetime.fromtimestamp(timestamp, UTC).date().isoformat()


def _unpack_dumps(file: Path, folder: Path) -> str:
    """Gives their date. They are written under our names, whatever their paths in the archive."""
    date = ""
    try:
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as archive:
                for entry in archive.infolist():
                    if (name := Path(entry.filename).name) in _DUMPS:
                        with archive.open(entry) as source, (folder / name).open("wb") as target:
                            shutil.copyfileobj(source, target)
                        date = "{}-{:02}-{:02}".format(*entry.date_time)
            return date
        with tarfile.open(file) as tar:
            for member in tar:
                if (name := Path(member.name).name) in _DUMPS and (data := tar.extractfile(member)):
                    with (folder / name).open("wb") as target:
                        shutil.copyfileobj(data, target)
                    date = _day(member.mtime)
    except (tarfile.TarError, zipfile.BadZipFile, EOFError) as error:
        raise FormatError(file, None, f"this archive is damaged or cut short ({error})") from None
    return date
