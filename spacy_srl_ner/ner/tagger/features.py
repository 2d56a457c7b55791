"""What `name_tagger`'s linear model reads."""

from ...learning.templates import Templates

TEMPLATES = Templates(
    [
        "bias",
        *(f"w[{offset}].word" for offset in (-2, -1, 0, 1, 2)),
        *(f"w[{offset}].cluster" for offset in (-1, 1)),
        *(f"w.{column} w.initial" for column in ("word", "cluster", "group", "listed")),
        *(f"w.{column} w.initial" for column in ("prefix3", "prefix5", "suffix2", "suffix4")),
        "w[-1].initial w.shape w[1].initial",
        "w[-1].word w.word",
        "w.word w[1].word",
        "w[-1].word w.initial w[1].initial",
        "w[-1].initial w.initial w[1].word",
    ]
)
