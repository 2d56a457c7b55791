"""`srl-ner gazetteer`."""

import gzip
from collections import Counter
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from ..formats.records.patterns import pattern_lines
from . import options
from .outputs import is_gzip, open_output
from .reporting import Report, say


def gazetteer(
    pages: Annotated[
        Path, Argument(exists=True, help="A folder of Wikipedia articles as HTML, or one article.")
    ],
    labels: Annotated[
        Path,
        Option(
            metavar="SEEDS",
            exists=True,
            dir_okay=False,
            help="Lines of an article's title, a tab and its class. OTHER gets no entries.",
        ),
    ],
    output: Annotated[
        Path | None,
        Option("--output", "-o", dir_okay=False, help="A JSONL file. By default, standard output."),
    ] = None,
    articles: Annotated[
        Path | None,
        Option(
            exists=True,
            dir_okay=False,
            help="JSONL with the title, first_sentence and categories of linked articles.",
        ),
    ] = None,
    threshold: Annotated[float, Option(min=0, max=1, help="The lowest confidence to keep.")] = 0.99,
    edges: Annotated[
        str, Option(help="Any of S (sibling), C (cousin) and R (relative), or I for none.")
    ] = "CR",
    variance: Annotated[float, Option(help="Of the Gaussian prior on the weights.")] = 10.0,
    all_titles: Annotated[
        bool, Option("--all-titles", help="Keep common nouns and numbers as well as names.")
    ] = False,
    encoding: options.Encoding = None,
) -> None:
    """Mine an entity dictionary from the lists in Wikipedia's articles."""
    from ..wikipedia.mining import mine
    from ..wikipedia.targets import read_articles, read_seeds

    if not variance > 0:
        raise BadParameter("It must be above 0.", param_hint="--variance")
    if (
        output
        and output.exists()
        and any(p and output.samefile(p) for p in (pages, labels, articles))
    ):
        raise ValueError(f"{output} is an input too. Write to another file.")
    compress = is_gzip(output)
    with Report(show_progress=False) as report, open_output(output) as file:
        mined = mine(
            pages,
            read_seeds(labels, encoding),
            read_articles(articles, encoding) if articles else {},
            edges=edges,
            threshold=threshold,
            variance=variance,
            names_only=not all_titles,
            encoding=encoding,
            on_error=report.error,
        )
        if not mined.entries:
            raise ValueError(
                f"No entry has a confidence of {threshold} or more. Lower --threshold, add seeds "
                "or, if the titles are not names, pass --all-titles."
            )
        data = "".join(pattern_lines(mined.entries)).encode()
        file.write(gzip.compress(data) if compress else data)
        counts = Counter(entry["label"] for entry in mined.entries).most_common()
        say(
            f"{mined.n_pages:,} pages, {mined.n_anchors:,} links in lists, "
            f"{mined.n_seeded:,} of them to seeds.\n{len(mined.entries):,} entries: "
            + ", ".join(f"{label} {count:,}" for label, count in counts)
        )
