"""Quantise trained pipelines into the weights of `srl`."""

from pathlib import Path

import spacy
import srsly
import typer

from spacy_srl_ner.ready.srl import CONFIG_FILE


def main(output: Path, models: list[Path]) -> None:
    configs = {}
    for model in models:
        nlp = spacy.load(model)
        for name, component in nlp.pipeline:
            if not hasattr(component, "kind"):
                continue
            component.quantise()
            component.to_disk(output / component.kind)
            config = nlp.config.interpolate()["components"][name]
            configs[component.kind] = {key: v for key, v in config.items() if key != "factory"}
    srsly.write_json(output / CONFIG_FILE, configs)
    size = sum(file.stat().st_size for file in output.rglob("*") if file.is_file())
    print(f"{output}: {size / 1e6:.1f} MB")


if __name__ == "__main__":
    typer.run(main)
