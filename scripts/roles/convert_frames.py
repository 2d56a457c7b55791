"""Turn the PropBank frame files into an inventory of senses and DocBins of their examples."""

import zlib
from collections import Counter
from pathlib import Path
from typing import Any

import spacy
import srsly
import typer

from spacy_srl_ner.annotations.storage import mark_partial
from spacy_srl_ner.formats.corpora.corpus import read_docs, write_docs
from spacy_srl_ner.formats.corpora.propbank import Roleset, read_rolesets
from spacy_srl_ner.formats.corpora.sentence import Sentence, to_doc
from spacy_srl_ner.srl.inventory import FORMAT_VERSION

# The Penn Treebank's escapes, which real text does not have.
_ESCAPES = {"``": '"', "''": '"', "`": "'", "-LRB-": "(", "-RRB-": ")", "-LCB-": "{", "-RCB-": "}"}
_ESCAPES |= {"/.": ".", "/?": "?"}
_RENAMED_ROLES = {"ARGM-PNC": "ARGM-PRP"}
_WORD_ALIASES = "vnj"  # the rest are light verbs and idioms, which EWT gives to other words


def inventory_entry(roleset: Roleset) -> dict[str, Any]:
    return {
        "aliases": [[text, pos] for text, pos in roleset.aliases if pos in _WORD_ALIASES],
        "roles": {
            role.number: {"function": role.function, "verbnet": "".join(role.verbnet[:1]).lower()}
            for role in roleset.roles
            if role.number.isdigit()
        },
        # The top of the class, as subclasses have few members.
        "verbnet": "-".join("".join(roleset.verbnet_classes[:1]).split("-")[:2]),
    }


def as_plain_text(example: Sentence) -> Sentence:
    frame = example.frames[0]
    arguments = [a._replace(role=_RENAMED_ROLES.get(a.role, a.role)) for a in frame.arguments]
    words = [_ESCAPES.get(word, word) for word in example.words]
    return Sentence(words, frames=[frame._replace(arguments=arguments)])


def is_like_ewt(example: Sentence, roleset: Roleset) -> bool:
    """Whether the predicate is one word or a phrasal verb, and no idiom or light verb phrase."""
    aliases = [text.split("_") for text, pos in roleset.aliases if pos in _WORD_ALIASES]
    rest = [example.words[a.start].lower() for a in example.frames[0].arguments if a.role == "C-V"]
    return any(alias[1:] == rest for alias in aliases)


def fingerprint(text: str) -> str:
    return "".join(c for c in text.lower() if c.isalnum())


def main(corpora: Path, data: Path) -> None:
    left_out: Counter[str] = Counter()
    rolesets = list(read_rolesets(corpora / "propbank-frames", left_out))
    inventory = {roleset.id: inventory_entry(roleset) for roleset in rolesets}
    srsly.write_json(data / "rolesets.json", {"format": FORMAT_VERSION, "rolesets": inventory})

    vocab = spacy.blank("en").vocab
    held_out = {
        fingerprint(sentence.text)
        for split in ("dev", "test")
        for doc in read_docs(data / "ewt" / f"{split}.spacy", vocab)
        for sentence in doc.sents
    }
    splits: dict[str, list] = {"train": [], "dev": [], "test": []}
    for roleset, example in ((r, example) for r in rolesets for example in r.examples):
        doc = to_doc(vocab, [as_plain_text(example)])
        mark_partial(doc)
        key = fingerprint(doc.text)
        if key in held_out:
            left_out["examples that are in EWT dev or test"] += 1
        elif not is_like_ewt(example, roleset):
            left_out["examples of idioms, light verbs and hyphenated words"] += 1
        else:
            # By text, as one sentence may illustrate several rolesets.
            splits[{0: "dev", 1: "test"}.get(zlib.crc32(key.encode()) % 20, "train")].append(doc)
    for split, docs in splits.items():
        write_docs(data / "examples" / f"{split}.spacy", docs)
    counts = {split: len(docs) for split, docs in splits.items()}
    print(f"{len(inventory)} rolesets. Examples: {counts}. Left out: {dict(left_out)}")


if __name__ == "__main__":
    typer.run(main)
