"""A bundle: the folder that a ready-made component takes its weights from.

It holds `bundle.json`, and a folder for each component. Role weights may also hold `host/`, a
bundle of role models alone that read the parse of an en_core_web_* pipeline. Our own heads hold
no encoder, and borrow that of our role weights.
"""

import hashlib
import json
import shutil
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cache, cached_property, lru_cache
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any

from spacy.language import Language

from ..learning.archive import WEIGHTS_FILE
from ..learning.tokens import NEWEST_READING, check_reading
from .tasks import ADDED_CLASSES, ENCODER, ROLES, SYNTAX_PARTS, TAGGER, TASKS

if TYPE_CHECKING:
    from ..ner.added import AddedChain

FORMAT_VERSION = 1
MANIFEST_FILE = "bundle.json"
HOST_FOLDER = "host"
ANY_LANGUAGE = "xx"

ONNX_ENCODER = "onnx_encoder"
# Those of a manifest that earlier releases did not write.
_LATER_FIELDS = ("narrow", "reading", "encoder_hash", "lender", "inputs")


@dataclass(frozen=True)
class Manifest:
    component: str  # the factory of its task
    lang: str
    labels: list[str]
    parts: dict[str, dict[str, Any]]  # by folder: the component's config, with its factory
    threshold: float | None = None  # of entities
    licence: str | None = None
    dev_scores: dict[str, float] = field(default_factory=dict)
    narrow: bool = False  # whether the networks multiply in about 7 bits
    reading: int | None = None  # a newer one than the parts were trained with, tested with them
    encoder_hash: str | None = None  # the SHA-256 of the encoder's weights, as trained with
    lender: str | None = None  # the weights of srl in this package that hold the other parts
    inputs: dict[str, str] = field(default_factory=dict)  # the hash of each source of the weights

    def write(self, folder: Path) -> None:
        content = json.dumps({"format": FORMAT_VERSION, **asdict(self)}, indent=2)
        (folder / MANIFEST_FILE).write_text(content + "\n", encoding="utf-8")


def read_manifest(folder: Path) -> Manifest:
    file = folder / MANIFEST_FILE
    if not file.is_file():
        is_pipeline = (folder / "config.cfg").is_file()
        advice = " It is a spaCy pipeline: `srl-ner bundle` makes weights of one." * is_pipeline
        raise ValueError(f"{folder} holds no {MANIFEST_FILE}, so it is no bundle.{advice}")
    try:
        data = json.loads(file.read_bytes())
        if data["format"] <= FORMAT_VERSION:
            names = (f.name for f in fields(Manifest))
            manifest = Manifest(
                **{n: data[n] for n in names if n in data or n not in _LATER_FIELDS}
            )
            for part in TASKS[manifest.component].required_parts:
                manifest.parts[part]["factory"]
            return manifest
    except (ValueError, KeyError, TypeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{file} is damaged: {cause}.") from None
    raise ValueError(
        f"{file} is in bundle format {data['format']}, and this release reads up to format "
        f"{FORMAT_VERSION}. Upgrade spacy-srl-ner."
    )


class Bundle:
    """A folder of weights, whose parts load on first use. `open_bundle` shares them."""

    def __init__(self, folder: Path, provider: str | None = None):
        """`provider` is ONNX Runtime's name for the device of an `onnx_encoder`."""
        self.folder, self.manifest, self._provider = folder, read_manifest(folder), provider
        if provider and self.manifest.parts.get(ENCODER, {}).get("factory") != ONNX_ENCODER:
            raise ValueError(
                f"The provider '{provider}' is for weights with a transformer, such as 'accurate'. "
                "These weights run on the CPU alone."
            )
        self._loaded: dict[tuple[Any, ...], Any] = {}
        self._loading = Lock()
        self._borrowed = [part for part in self.manifest.parts if not (folder / part).is_dir()]
        self._lender = self._find_lender()
        if missing := [part for part in self._borrowed if part not in (self._lender or ())]:
            raise ValueError(f"{folder} is incomplete: it lacks the folder '{missing[0]}'.")

    def _find_lender(self) -> "Bundle | None":
        if not (self._borrowed and (folder := ROLES.weights.get(self.manifest.lender or ""))):
            return None
        lender = open_bundle(folder)
        if lender.encoder_hash != self.manifest.encoder_hash:
            raise ValueError(
                f"{self.folder} was trained on another encoder than that of this release's "
                f"'{self.manifest.lender}' weights. Train it again."
            )
        return lender

    @cached_property
    def encoder_hash(self) -> str | None:
        if self.manifest.encoder_hash or ENCODER not in self:
            return self.manifest.encoder_hash
        return hash_encoder(self.folder)  # earlier releases did not record it

    def has_encoder_of(self, other: "Bundle") -> bool:
        """Whether the two give words the same vectors."""
        ours, theirs = ((b.encoder_hash, b.manifest.narrow) for b in (self, other))
        return self.encoder_hash is not None and ours == theirs and self.reading == other.reading

    def folder_of(self, part: str) -> Path:
        return (self._lender if self._lender and part in self._borrowed else self).folder / part

    def __reduce__(self) -> tuple[Any, ...]:
        return open_bundle, (self.folder, self._provider)

    def __contains__(self, part: str) -> bool:
        return part in self.manifest.parts

    def part(self, name: str, **settings: Any) -> Any:
        """One of the components. `settings` replace those of its config."""
        if self._lender and name in self._borrowed:
            return self._lender.part(name, **settings)
        key = name, *settings.items()
        if key not in self._loaded:
            with self._loading:
                if key not in self._loaded:
                    self._loaded[key] = self._load(name, settings)
        return self._loaded[key]

    def _load(self, name: str, settings: Mapping[str, Any]) -> Any:
        config = {**self.manifest.parts[name], **settings}
        if name == ENCODER and self._provider:
            config["provider"] = self._provider
        component = _workshop().create_pipe(config.pop("factory"), config=config)
        component.from_disk(self.folder / name, exclude=["vocab"])
        if self.manifest.narrow and hasattr(component, "narrow"):
            component.narrow()
        if self.manifest.reading:
            check_reading(self.manifest.reading)
            component.reading = self.manifest.reading
        return component

    @cached_property
    def added_chains(self) -> list["AddedChain"]:
        if ADDED_CLASSES not in self:
            return []
        from ..ner.added import read_chains

        return read_chains(self.folder / ADDED_CLASSES)

    @property
    def reading(self) -> int:
        """The rules by which tokens become words."""
        task = TASKS[self.manifest.component]
        first = task.required_parts[0] if task.parts else TAGGER
        return self.part(first).reading if first in self else NEWEST_READING

    @property
    def has_syntax(self) -> bool:
        return all(part in self for part in SYNTAX_PARTS)

    def for_host(self) -> "Bundle | None":
        """The role models that read the host's parse, if there are any."""
        if not self.has_syntax:
            return self
        folder = self.folder / HOST_FOLDER
        return open_bundle(folder) if folder.is_dir() else None

    def copy_to(self, folder: Path) -> None:
        if folder.resolve() == self.folder:
            return
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        # Only what belongs to the bundle: `folder` itself may lie beside those parts.
        for name in (*self.manifest.parts, HOST_FOLDER):
            if self.folder_of(name).is_dir():
                shutil.copytree(self.folder_of(name), folder / name)
        for file in filter(Path.is_file, self.folder.iterdir()):
            shutil.copyfile(file, folder / file.name)


def hash_encoder(bundle: Path) -> str | None:
    """None for an encoder that is not one of ours, such as spaCy's tok2vec."""
    file = bundle / ENCODER / WEIGHTS_FILE
    return hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else None


def open_bundle(folder: Path, provider: str | None = None) -> Bundle:
    file = folder / MANIFEST_FILE
    # Training writes to the same folder again, and then it must be read again.
    return _open(folder.resolve(), file.stat().st_mtime_ns if file.is_file() else None, provider)


@lru_cache(maxsize=8)
def _open(folder: Path, written: int | None, provider: str | None) -> Bundle:
    return Bundle(folder, provider)


@cache
def _workshop() -> Language:
    """A pipeline only to make components with. A tokenizer would take longer than they do."""
    return Language(create_tokenizer=lambda nlp: None)
