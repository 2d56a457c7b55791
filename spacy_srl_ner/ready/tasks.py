"""The table of ready-made components. Whatever differs between them is a field of its row."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from spacy.tokens import Doc

from ..annotations.referents import cluster_keys
from ..annotations.relations import read_relations
from ..annotations.storage import read_frames
from ..scoring.entities import entities_of

ENCODER = "encoder"  # the part that gives words their vectors, whatever its factory
TAGGER = "chain_tagger"  # it also finds sentences
SYNTAX_PARTS = (TAGGER, "graph_parser")
ROLE_PARTS = ("predicate_identifier", "joint_srl")
ENTITY_PARTS = ("term_boundary", "term_labeler", "term_fst")
NAME_TAGGER = "name_tagger"
ADDED_CLASSES = "added_classes"  # of entities, which `train --start-from` gave the weights
MENTION_RANKER = "mention_ranker"
GOLD_SPANS_KEY = "bio"  # where training expects gold entities
NAMES_KEY = "names"

_WEIGHTS = Path(__file__).parent / "weights"


class Task(NamedTuple):
    factory: str
    name: str  # as `srl-ner train --task` has it
    layer: str  # what it writes, for messages
    parts: tuple[str, ...]  # that a bundle may have beside an encoder, in order
    required_parts: tuple[str, ...]  # the last of these has the labels
    weights: Mapping[str, Path]  # those in this package, by name
    default_weights: str
    install_commands: Mapping[str, str]  # for our weights in other distributions, by name
    has_gold: Callable[[Doc], bool]
    score_prefix: str
    spans_key: str | None = None  # with one, a pipeline may hold several sets of weights
    is_default: bool = False  # whether a pipeline gets it when nothing is chosen
    reads: tuple[str, ...] = ()  # the components that it is trained and scored after


ROLES = Task(
    factory="srl",
    name="roles",
    layer="frames",
    parts=(*SYNTAX_PARTS, *ROLE_PARTS),
    required_parts=ROLE_PARTS,
    weights={"fast": _WEIGHTS / "srl"},
    default_weights="fast",
    install_commands={"accurate": "python -m pip install . ./accurate"},
    has_gold=lambda doc: bool(read_frames(doc)),
    score_prefix="srl_",
    is_default=True,
)
ENTITIES = Task(
    factory="bio_ner",
    name="entities",
    layer="entities",
    parts=(*ENTITY_PARTS, ADDED_CLASSES),
    required_parts=ENTITY_PARTS[:2],
    weights={"jnlpba": _WEIGHTS / "bio_ner", "pubmed": _WEIGHTS / "pubmed"},
    default_weights="jnlpba",
    install_commands={},
    has_gold=lambda doc: bool(entities_of(doc, GOLD_SPANS_KEY)),
    score_prefix="spans_",
    spans_key="bio",
    is_default=True,
)
NAMES = Task(
    factory="general_ner",
    name="names",
    layer="entities",
    parts=(TAGGER, NAME_TAGGER, ADDED_CLASSES),
    required_parts=(NAME_TAGGER,),
    weights={"fast": _WEIGHTS / "general_ner"},
    default_weights="fast",
    install_commands={},
    has_gold=ENTITIES.has_gold,
    score_prefix="spans_",
    spans_key=NAMES_KEY,
)
REFERENTS = Task(
    factory="coreference",
    name="coreference",
    layer="referents",
    parts=(TAGGER, MENTION_RANKER),
    required_parts=(MENTION_RANKER,),
    weights={"fast": _WEIGHTS / "coreference"},
    default_weights="fast",
    install_commands={},
    has_gold=lambda doc: bool(cluster_keys(doc)),
    score_prefix="coref_",
    reads=(ROLES.factory, NAMES.factory),
)
CONCEPTS = Task(
    factory="bio_linker",
    name="concepts",
    layer="concepts",
    parts=(),  # its vocabularies are indexed, and not trained
    required_parts=("concept_ranker",),
    weights={},
    default_weights="biomedical",
    install_commands={"biomedical": "python -m pip install . ./linking"},
    has_gold=lambda doc: False,
    score_prefix="concepts_",
)
RELATIONS = Task(
    factory="bio_relations",
    name="relations",
    layer="relations",
    parts=(),  # no pipeline trains it
    required_parts=("relation_judges",),
    weights={},
    default_weights="biomedical",
    install_commands=CONCEPTS.install_commands,
    has_gold=lambda doc: bool(read_relations(doc)),
    score_prefix="relations_",
)
# By factory, in the order in which they run.
TASKS = {task.factory: task for task in (ROLES, ENTITIES, NAMES, REFERENTS, CONCEPTS, RELATIONS)}
# What `--for` chooses.
PURPOSES = {
    "news": ("srl", "general_ner", "coreference"),
    "pubmed": ("srl", "bio_ner:pubmed", "bio_linker", "bio_relations"),
}
DEFAULT_COMPONENTS = tuple(task.factory for task in TASKS.values() if task.is_default)
