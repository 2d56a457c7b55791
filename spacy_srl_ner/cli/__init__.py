"""The `srl-ner` command."""

from importlib.metadata import version
from typing import Annotated

import typer

from .annotate import annotate
from .bundle import bundle
from .compile import compile
from .convert import convert
from .count import count
from .evaluate import evaluate
from .gazetteer import gazetteer
from .repeats import StrictCommand
from .reporting import with_plain_errors
from .serve import serve
from .train import train
from .vocabulary import vocabulary

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for _command in (
    annotate,
    count,
    convert,
    evaluate,
    serve,
    train,
    bundle,
    gazetteer,
    vocabulary,
    compile,
):
    app.command(cls=StrictCommand)(with_plain_errors(_command))


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(version("spacy-srl-ner"))
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Semantic roles and biomedical entities for texts, files and whole corpora."""


def main() -> None:
    app(prog_name="srl-ner")
