"""What PropBank's labels mean, as far as that needs no frame files."""

# Auxiliaries and semi-modals (have to, going to, used to): rolesets that take no arguments.
AUXILIARY_SENSES = frozenset(
    {"be.03", "become.03", "do.01", "get.24", "go.04", "have.01", "have.02", "use.03"}
)
# The English Web Treebank marks the passive "got paid" as get.03, "become", without arguments.
_AUXILIARY_WHEN_BARE = "get.03"

MODIFIERS = {
    "ARGA": "secondary agent",
    "ARGM-ADJ": "adjectival modifier",
    "ARGM-ADV": "adverbial",
    "ARGM-CAU": "cause",
    "ARGM-COM": "companion",
    "ARGM-CXN": "construction",
    "ARGM-DIR": "direction",
    "ARGM-DIS": "discourse marker",
    "ARGM-DSP": "direct speech",
    "ARGM-EXT": "extent",
    "ARGM-GOL": "goal",
    "ARGM-LOC": "place",
    "ARGM-LVB": "light verb",
    "ARGM-MNR": "manner",
    "ARGM-MOD": "modal",
    "ARGM-NEG": "negation",
    "ARGM-PNC": "purpose",
    "ARGM-PRD": "secondary predication",
    "ARGM-PRP": "purpose",
    "ARGM-PRR": "predicate of a light verb",
    "ARGM-REC": "reciprocal",
    "ARGM-TMP": "time",
}


def base_role(role: str) -> str:
    """ARG1 for R-ARG1, C-ARG1 and ARG1-DSP."""
    role = role.removeprefix("C-").removeprefix("R-")
    return role if role in MODIFIERS else role.removesuffix("-DSP")


def is_auxiliary(sense: str | None, has_arguments: bool) -> bool:
    return sense in AUXILIARY_SENSES or (sense == _AUXILIARY_WHEN_BARE and not has_arguments)
