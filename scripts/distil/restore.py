"""The BERT of a bundle as a PyTorch model again, so that it can go on learning."""

from pathlib import Path

import numpy as np
import onnx
import torch
from onnx.numpy_helper import to_array
from tokenizers import Tokenizer
from transformers import BertConfig, BertModel

from spacy_srl_ner.learning.archive import read_trained
from spacy_srl_ner.syntax.onnx_encoder import OnnxEncoder
from spacy_srl_ner.syntax.subwords import Subwords

_FUSED = ("query", "key", "value")


class _Graph:
    """What `export_graph` wrote. Its nodes are named after the modules that made them."""

    def __init__(self, data: bytes):
        graph = onnx.load_from_string(data).graph
        self._nodes = {node.name: node for node in graph.node}
        self.floats = {t.name.removeprefix("model."): to_array(t) for t in graph.initializer}
        self._constants = {
            node.output[0]: to_array(node.attribute[0].t)
            for node in graph.node
            if node.op_type == "Constant"
        }

    def attributes(self, op_type: str) -> list[int]:
        return [node.attribute[0].i for node in self._nodes.values() if node.op_type == op_type]

    def constants(self, name: str) -> list[np.ndarray]:
        inputs = self._nodes[f"/model/{name}"].input if f"/model/{name}" in self._nodes else ()
        return [self._constants[each] for each in inputs if each in self._constants]

    def linear(self, module: str) -> tuple[np.ndarray, np.ndarray]:
        (factors,) = self.constants(f"{module}/Mul")
        codes, scales, _, bias = self.constants(f"{module}/DynamicQuantizeMatMul")
        return (codes * scales).T * factors, sum(self.constants(f"{module}/Add"), bias)


def restore_network(data: bytes, **settings: float) -> BertModel:
    graph = _Graph(data)
    weights, heads = dict(graph.floats), graph.attributes("MultiHeadAttention")
    for codes in graph.constants("embeddings/word_embeddings/Gather"):
        (scales,) = graph.constants("embeddings/word_embeddings/Gather_1")
        weights["embeddings.word_embeddings.weight"] = codes * scales
    for layer in range(len(heads)):
        fused = graph.linear(f"encoder/layer.{layer}/attention/self/project")
        parts = zip(*(np.split(array, len(_FUSED)) for array in fused), strict=True)
        linears = {f"attention/self/{name}": p for name, p in zip(_FUSED, parts, strict=True)}
        for name in ("attention/output/dense", "intermediate/dense", "output/dense"):
            linears[name] = graph.linear(f"encoder/layer.{layer}/{name}")
        for name, (weight, bias) in linears.items():
            module = f"encoder.layer.{layer}.{name.replace('/', '.')}"
            weights |= {f"{module}.weight": weight, f"{module}.bias": bias}
    vocab_size, hidden_size = weights["embeddings.word_embeddings.weight"].shape
    config = BertConfig(
        vocab_size=vocab_size,
        hidden_size=hidden_size,
        num_hidden_layers=len(heads),
        num_attention_heads=heads[0],
        intermediate_size=len(weights["encoder.layer.0.intermediate.dense.bias"]),
        max_position_embeddings=len(weights["embeddings.position_embeddings.weight"]),
        type_vocab_size=len(weights["embeddings.token_type_embeddings.weight"]),
        **settings,
    )
    network = BertModel(config, add_pooling_layer=False)
    network.load_state_dict({name: torch.tensor(array) for name, array in weights.items()})
    return network


def restore_encoder(folder: Path, **settings: float) -> tuple[BertModel, Subwords]:
    """`folder` is that of an `onnx_encoder`, and `settings` go to the model's config."""
    state = read_trained(folder, OnnxEncoder.kind)[0]
    tokenizer = Tokenizer.from_str(state["tokenizer"])
    subwords = Subwords(tokenizer, state["limit"], marks_case=state["marks_case"])
    return restore_network(state["graph"].tobytes(), **settings), subwords
