"""Turn the cross-validation's labels into tables, and plot precision against recall."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import typer
from matplotlib.figure import Figure
from scipy.stats import binomtest
from sklearn.metrics import f1_score

from ..tables import table

Results = Mapping[str, np.ndarray]

THRESHOLDS = (0.5, 0.9, 0.99)


def subsets(results: Results) -> dict[str, np.ndarray]:
    return {
        "All anchors": np.ones(len(results["gold"]), dtype=bool),
        "Unseen targets": ~results["is_seen"],
        "No first sentence": ~results["has_sentence"],
    }


def correct(results: Results) -> dict[str, np.ndarray]:
    """Which anchors each model got right."""
    names = [key.removeprefix("label ") for key in results if key.startswith("label ")]
    return {name: results[f"label {name}"] == results["gold"] for name in names}


def accuracy_table(results: Results) -> str:
    parts = subsets(results)
    rows = [
        [name]
        + [f"{100 * is_right[part].mean():.1f}" for part in parts.values()]
        + [f"{100 * f1_score(results['gold'], results[f'label {name}'], average='macro'):.1f}"]
        for name, is_right in correct(results).items()
    ]
    header = [f"{title} ({part.sum():,})" for title, part in parts.items()]
    return table(["Model", *header, "Macro F1"], rows, "wikipedia")


def class_table(results: Results, models: list[str]) -> str:
    gold = results["gold"]
    scores = [f1_score(gold, results[f"label {name}"], average=None) for name in models]
    sizes = np.bincount(gold)
    rows = [
        [str(results["labels"][i]), f"{sizes[i]:,}", *(f"{100 * f1[i]:.1f}" for f1 in scores)]
        for i in np.argsort(-sizes)
    ]
    return table(["F1", "Anchors", *models], rows, "wikipedia-classes")


def gain_table(results: Results, model: str, baselines: list[str]) -> str:
    """McNemar's test treats anchors as independent. The interval resamples whole pages."""
    is_right = correct(results)
    pages = np.unique(results["page"], return_inverse=True)[1]
    sizes = np.bincount(pages)
    samples = np.random.default_rng(0).integers(len(sizes), size=(2000, len(sizes)))
    rows = []
    for baseline in baselines:
        gains = is_right[model].astype(int) - is_right[baseline]
        p = binomtest((gains > 0).sum(), (gains != 0).sum()).pvalue if gains.any() else 1.0
        resampled = np.bincount(pages, gains)[samples].sum(axis=1) / sizes[samples].sum(axis=1)
        low, high = 100 * np.quantile(resampled, [0.025, 0.975])
        rows.append(
            [baseline, f"{100 * gains.mean():+.1f}", f"{low:+.1f} to {high:+.1f}", f"{p:.1g}"]
        )
    return table(
        [f"{model} against", "Accuracy", "95% interval by page", "McNemar p"],
        rows,
        "wikipedia-gains",
    )


def curve(results: Results, model: str, part: np.ndarray) -> np.ndarray:
    """Confidence, precision and recall, as the threshold falls past each anchor."""
    confidence = results[f"confidence {model}"][part]
    order = np.argsort(-confidence)
    hits = np.cumsum(correct(results)[model][part][order])
    kept = np.arange(1, len(order) + 1)
    return np.stack([confidence[order], 100 * hits / kept, 100 * hits / len(order)])


def point(points: np.ndarray, threshold: float) -> np.ndarray:
    return points[1:, max((points[0] >= threshold).sum() - 1, 0)]


def threshold_table(results: Results, model: str) -> str:
    curves = {title: curve(results, model, part) for title, part in subsets(results).items()}
    rows = [
        [str(threshold), *("{:.1f} / {:.1f}".format(*point(c, threshold)) for c in curves.values())]
        for threshold in THRESHOLDS
    ]
    return table([f"{model}: precision / recall from", *curves], rows, "wikipedia-thresholds")


def plot(results: Results, model: str, path: Path) -> None:
    figure = Figure(figsize=(10.5, 3.6), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (title, part) in zip(panels, subsets(results).items(), strict=True):
        independent, points = curve(results, "CRF I", part), curve(results, model, part)
        axes.plot(points[2], points[1], color="#0b62a4", label=model)
        axes.plot(independent[2], independent[1], "--", color="#c8641b", label="CRF I (no edges)")
        for threshold, marker in zip(THRESHOLDS, "os^", strict=True):
            precision, recall = point(points, threshold)
            axes.plot(recall, precision, marker, color="#0b62a4", label=f"marginal ≥ {threshold}")
        axes.set(title=title, xlabel="Recall (%)", xlim=(0, 100), ylim=(72, 101.5))
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("Precision (%)")
    panels[0].legend(loc="lower left", frameon=False)
    figure.savefig(path, dpi=110)


def main(predictions: Path, report: Path, figure: Path, model: str = "CRF CR") -> None:
    results = dict(np.load(predictions))
    baselines = ["CRF I", "SVM I", "SVM P"]
    tables = [
        accuracy_table(results),
        gain_table(results, model, baselines),
        class_table(results, [model, *baselines]),
        threshold_table(results, model),
    ]
    report.parent.mkdir(parents=True, exist_ok=True)
    report.write_text("\n".join(tables), encoding="utf-8")
    print("\n".join(tables))
    plot(results, model, figure)


if __name__ == "__main__":
    typer.run(main)
