"""The pretrained models that the workflows start from, each at one revision."""

from typing import NamedTuple


class Pretrained(NamedTuple):
    name: str  # on the Hugging Face hub
    revision: str

    def folder(self) -> str:
        """Where its files are, once they have been downloaded."""
        from huggingface_hub import snapshot_download

        files = ["config.json", "model.safetensors", "*token*.json", "vocab.*", "merges.txt"]
        return snapshot_download(self.name, revision=self.revision, allow_patterns=files)


NEWS_NAMES = Pretrained("dslim/bert-base-NER", "d1a3e8f13f8c3566299d95fcfc9a8d2382a9affc")
MINILM = Pretrained(
    "sentence-transformers/all-MiniLM-L12-v2", "a50ef00143b4d5391434df20ae11632588ac25be"
)
