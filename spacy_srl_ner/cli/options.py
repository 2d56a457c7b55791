"""The options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..display.html import STYLES
from ..formats.articles.sections import NAMES as SECTIONS
from ..formats.corpora.kinds import COLUMN_FORMATS, DOCBIN, OFFSET_FORMATS
from ..formats.corrections.kinds import CORRECTION_FORMATS
from ..formats.records.reader import RECORD_FORMATS
from ..ready.tasks import DEFAULT_COMPONENTS, PURPOSES, TASKS
from .output_formats import FORMATS


def choices(*names: str) -> Any:
    return StrEnum("Choice", {name: name for name in names})


_CORPUS_FORMATS = (DOCBIN, *COLUMN_FORMATS, *OFFSET_FORMATS, *CORRECTION_FORMATS)
_MODEL, _INPUT = "Model", "Input"

# Typer makes a choice of an Enum, and the commands use the values as the strings that they are.
OutputFormat: Any = choices(*FORMATS)
_CorpusFormat: Any = choices(*_CORPUS_FORMATS)
_RecordFormat: Any = choices(*RECORD_FORMATS)
_Split: Any = choices("file", "paragraph", "line")
_Purpose: Any = choices(*PURPOSES)
_Style: Any = choices(*STYLES)

Model = Annotated[
    str | None,
    Option(
        "--model",
        "-m",
        help="A trained pipeline's folder or package, in place of the bundled weights.",
        rich_help_panel=_MODEL,
    ),
]
Pipes = Annotated[
    list[str] | None,
    Option(
        "--pipe",
        help=f"A ready-made component: {', '.join(TASKS)}, with :WEIGHTS for another name or a "
        f"bundle's folder. Repeatable. Without --model, {' and '.join(DEFAULT_COMPONENTS)}.",
        rich_help_panel=_MODEL,
    ),
]
Purpose = Annotated[
    _Purpose | None,
    Option(
        "--for",
        help="The components for a kind of text. "
        + " ".join(f"{name}: {', '.join(pipes)}." for name, pipes in PURPOSES.items())
        + " --pipe adds to them, or changes their weights.",
        rich_help_panel=_MODEL,
    ),
]
Frames = Annotated[
    Path | None,
    Option(
        help="A PropBank frames folder, to describe senses and roles.",
        exists=True,
        file_okay=False,
        rich_help_panel=_MODEL,
    ),
]
Names = Annotated[
    Path | None,
    Option(
        "--names",
        metavar="TABLE",
        help="Phrases that are always a class, with an identifier, or never an entity.",
        exists=True,
        dir_okay=False,
        rich_help_panel=_MODEL,
    ),
]
SpansKey = Annotated[str, Option(help="The span group of the entities.", rich_help_panel=_MODEL)]
Texts = Annotated[list[str] | None, Option("--text", "-t", help="A text to annotate. Repeatable.")]
InputFormat = Annotated[
    _RecordFormat | None,
    Option(
        metavar="FORMAT",
        help=f"{', '.join(RECORD_FORMATS)}. By default the file's content and suffix decide.",
        rich_help_panel=_INPUT,
    ),
]
TextField = Annotated[
    list[str] | None,
    Option(
        help="The JSON field or the column with the text, or with a list of its paragraphs. "
        "Several are joined in order.",
        rich_help_panel=_INPUT,
    ),
]
Sections = Annotated[
    list[str] | None,
    Option(
        metavar="NAME,NAME",
        help=f"The sections of articles to read: all, default, {', '.join(SECTIONS)}. A minus "
        "before a name leaves it out. Repeatable.",
        rich_help_panel=_INPUT,
    ),
]
Split = Annotated[
    _Split, Option(help="What one text of a plain text file is.", rich_help_panel=_INPUT)
]
MaxChars = Annotated[int, Option(min=1, help="Refuse longer texts.", rich_help_panel=_INPUT)]
Encoding = Annotated[
    str | None,
    Option(help="For files that are not Unicode or Windows-1252.", rich_help_panel=_INPUT),
]
From = Annotated[
    _CorpusFormat | None,
    Option(
        "--from",
        metavar="FORMAT",
        help=f"{', '.join(_CORPUS_FORMATS)}. By default it is recognised from the content.",
        rich_help_panel=_INPUT,
    ),
]
Labels = Annotated[
    list[str] | None,
    Option(
        "--label",
        metavar="OLD=NEW",
        help="Rename an entity class, or with nothing after = leave it out. Repeatable.",
        rich_help_panel=_INPUT,
    ),
]
Given = Annotated[
    str,
    Option(
        help="Gold layers that the pipeline gets, with commas between: sents, tags, parse, ents, "
        "spans, concepts, predicates. For none, tokens."
    ),
]
Style = Annotated[_Style, Option(help="How HTML draws a frame, or a graph of all statements.")]
Between = Annotated[
    str | None,
    Option(
        metavar="LABEL,LABEL",
        help="Keep the statements or relations that join these two classes, in either direction.",
    ),
]
Pronouns = Annotated[
    bool, Option("--pronouns", help="In a graph, also draw the pronouns that have no name.")
]
Actor = Annotated[
    str | None,
    Option(metavar="NAME", help="Draw a page of what they do, undergo and say. A surname will do."),
]
ShowProgress = Annotated[
    bool | None,
    Option(
        "--progress/--no-progress",
        help="Show a bar on standard error. By default, only in a terminal.",
        show_default=False,
    ),
]
