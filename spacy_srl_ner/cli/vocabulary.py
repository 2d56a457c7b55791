"""`srl-ner vocabulary`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..ready.catalog import find_bundle
from ..ready.tasks import CONCEPTS
from . import options
from .reporting import say

if TYPE_CHECKING:
    from ..linking.vocabulary import Vocabulary


def vocabulary(
    files: Annotated[
        list[Path],
        Argument(
            exists=True,
            help="OBO, or a table of identifiers and names. Or the makers' own files: gene_info, "
            "MeSH's XML (with mondo.obo if you like), the taxonomy dump, cellosaurus.obo.",
        ),
    ],
    output: Annotated[Path, Option("--output", "-o", help="The folder, for bio_linker:FOLDER.")],
    labels: Annotated[
        list[str] | None,
        Option(
            "--label",
            help="A class of entities that your vocabulary is for. Repeatable. By default, all.",
        ),
    ] = None,
    start_from: Annotated[
        str | None,
        Option(
            metavar="WEIGHTS",
            help=f"Keep these vocabularies for the other classes: {CONCEPTS.default_weights}, or "
            "a folder.",
        ),
    ] = None,
    taxa: Annotated[
        list[int] | None,
        Option("--taxon", help="Keep only this organism's genes, by its NCBI number. Repeatable."),
    ] = None,
    version: Annotated[str, Option(help="To record, where a file does not give its own.")] = "",
    licence: Annotated[str, Option(help="To record, where a file does not give its own.")] = "",
    encoding: options.Encoding = None,
) -> None:
    """Index vocabularies for bio_linker: your own, or current copies of ours."""
    from ..building.vocabularies import check_folder, write_vocabularies
    from ..linking.entries import ANY_LABEL, NO_USAGE, OTHER
    from ..linking.indexing import build_vocabulary
    from ..linking.ranker import read_usage
    from ..linking.sources.files import Sources

    check_folder(output)
    base = find_bundle(CONCEPTS.factory, start_from) if start_from else None
    sources = Sources(taxa=taxa or (), version=version, licence=licence, encoding=encoding)
    for file in dict.fromkeys(files):
        sources.read(file)
    usage = read_usage()
    listings = list(sources.listings(usage))
    kinds = [listing.kind for listing in listings]
    if labels and OTHER not in kinds:
        raise ValueError(
            f"--label is for a vocabulary of your own. These are for: {', '.join(kinds)}."
        )
    if shared := set(kinds).intersection(label.lower() for label in labels or ()):
        raise ValueError(f"Two of these vocabularies are for '{min(shared)}'. Leave one out.")

    def built() -> Iterator[tuple[Sequence[str], "Vocabulary"]]:
        for listing in listings:
            own = build_vocabulary(listing, usage.get(listing.kind, NO_USAGE))
            served = (labels or [ANY_LABEL]) if own.kind == OTHER else [own.kind]
            origins = "; ".join("{}, version {}, licence {}".format(*each) for each in own.origins)
            classes = ", ".join(served).replace(ANY_LABEL, "any class")
            say(f"{len(own):,} concepts for {classes}, from {origins}.")
            yield served, own

    write_vocabularies(output, built(), base)
    say(f"Use them with --pipe {CONCEPTS.factory}:{output}")
