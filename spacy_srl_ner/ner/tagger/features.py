"""What `name_tagger`'s linear model reads."""

from ...learning.templates import Templates

TEMPLATES = Templates(
    [
        "bias",
        *(f"w[{offset}].{column}" for offset in range(-2, 3) for column in ("word", "cluster")),
        *(f"w.{column} w.initial" for column in ("word", "cluster", "group", "listed")),
        *(f"w.{column} w.initial" for column in ("prefix3", "prefix5")),
        *(f"w.{column} w.initial" for column in ("suffix2", "suffix3", "suffix4")),
        "w[-1].initial w.shape w[1].initial",
        *(f"w[-1].{column} w.{column}" for column in ("word", "cluster")),
        *(f"w.{column} w[1].{column}" for column in ("word", "cluster")),
        "w[-1].word w.cluster",
        "w.cluster w[1].word",
        "w[-1].word w.initial w[1].initial",
        "w[-1].initial w.initial w[1].word",
        "w[-1].listed w[-1].initial w.listed w.initial",
        "w.listed w.initial w[1].listed w[1].initial",
    ]
)
