"""What is timed: each system as a spaCy-like object that goes from text to Docs."""

import os
import platform
from pathlib import Path
from typing import Any, NamedTuple

import spacy
from thinc.api import use_ops

import spacy_srl_ner
from spacy_srl_ner.ready.tasks import PURPOSES

SRL, BIO_NER, BOTH = "srl", "bio_ner", "srl and bio_ner"
ACCURATE, PUBMED = "srl:accurate", "bio_ner:pubmed"
WITH_NAMES = "srl and general_ner"
NEWS = f"{WITH_NAMES} and coreference"
FOR_PUBMED = " and ".join(PURPOSES["pubmed"])
TOKENIZER = "spaCy's tokenizer"
HOST, HOST_PARSER, HOST_NER = "en_core_web_sm", "its encoder and parser", "its ner"
# Thinc's BLIS falls back to slow code on processors that it does not know, and NumPy's does not.
ON_OPENBLAS = ", on OpenBLAS"
# Our kernels as they are compiled for the many x86 processors without VNNI or AVX-512.
WITH_AVX2 = ", with AVX2 alone"
CRFSUITE = {"python-crfsuite": "usual", "python-crfsuite, lean features": "lean"}

_OURS = (SRL, BIO_NER, BOTH, ACCURATE, PUBMED, WITH_NAMES, NEWS, FOR_PUBMED)
_ENABLED = {HOST: [], HOST_PARSER: ["tok2vec", "parser"], HOST_NER: ["ner"]}


class Peers(NamedTuple):
    host: str  # the name under which en_core_web_sm is installed
    models: str  # the folder of python-crfsuite's models

    def crf_model(self, system: str) -> Path:
        return Path(self.models, f"{CRFSUITE[system]}.crfsuite")


def on_either_processor(system: str) -> list[str]:
    return [system, system + WITH_AVX2] if platform.machine() == "x86_64" else [system]


def load(system: str, peers: Peers) -> Any:
    if system.endswith(WITH_AVX2):
        os.environ.update(NUMBA_CPU_NAME="x86-64-v3", NUMBA_CPU_FEATURES="+avx2,+fma")
        system = system.removesuffix(WITH_AVX2)
    if system == TOKENIZER:
        return spacy.blank("en")
    if system in _OURS:
        return spacy_srl_ner.load(*system.split(" and "))
    if system in CRFSUITE:
        from .crfsuite import CrfTagger

        return CrfTagger(peers.crf_model(system), CRFSUITE[system])
    with use_ops("numpy", use_blis=not system.endswith(ON_OPENBLAS)):
        return spacy.load(peers.host, enable=_ENABLED[system.removesuffix(ON_OPENBLAS)])
