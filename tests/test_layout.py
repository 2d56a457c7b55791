"""Imports point only down the list in CONTRIBUTING.md, and components explain themselves."""

import ast
import inspect
from importlib.metadata import distribution
from importlib.util import resolve_name

import pytest
import spacy

from .conftest import ROOT

PACKAGE = "spacy_srl_ner"
# Those of one row do not import each other.
LAYERS = [
    ["__init__", "__main__", "freezing"],
    ["factories", "cli", "allennlp"],
    ["display"],
    ["building"],
    ["ready"],
    ["tables"],
    ["relations", "linking"],
    ["coreference"],
    ["quotations"],
    ["statements"],
    ["srl"],
    ["ner", "wikipedia"],
    ["syntax"],
    ["text"],
    ["formats", "scoring"],
    ["annotations"],
    ["networks"],
    ["learning"],
    ["kernels"],
]
DEPTH = {name: depth for depth, row in enumerate(LAYERS) for name in row}
FACTORIES = sorted(distribution("spacy-srl-ner").entry_points.select(group="spacy_factories").names)


def imports():
    """Each file with its layer and a dotted name that it imports, inside functions too."""
    for file in sorted((ROOT / PACKAGE).rglob("*.py")):
        path = file.relative_to(ROOT)
        layer = path.parts[1].removesuffix(".py")
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((path, layer, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                module = resolve_name(relative, ".".join(path.parent.parts))
                yield from ((path, layer, f"{module}.{alias.name}") for alias in node.names)


def test_imports_point_only_down():
    upward = []
    for path, layer, name in imports():
        top, other, *_ = *name.split("."), "__init__"
        if top == PACKAGE and other != layer and DEPTH.get(other, 0) <= DEPTH[layer]:
            upward.append(f"{path} imports {name}")
    assert upward == []


def test_kernels_know_no_spacy_and_nothing_else_knows_numba():
    for path, layer, name in imports():
        barred = ("spacy", "thinc") if layer == "kernels" else ("numba", "llvmlite")
        assert name.partition(".")[0] not in (*barred, "scripts", "benchmarks", "tests"), path


@pytest.mark.parametrize("factory", FACTORIES)
def test_a_component_says_what_it_reads_writes_and_takes(factory):
    if factory in ("bio_linker", "bio_relations"):
        pytest.importorskip("spacy_srl_ner_linking")
    nlp, needed = spacy.blank("en"), {"srl_descriptions": {"folder": "frames"}}
    pipe = nlp.create_pipe(factory, config=needed.get(factory, {}))
    text = inspect.cleandoc(type(pipe).__doc__ or "")
    assert [word for word in ("Reads", "Writes", "Takes") if word not in text] == []
    options = nlp.get_factory_meta(factory).default_config
    assert [key for key in options if f"`{key}" not in text] == []
