"""A grammar that writes sequence variants: HGVS, rs numbers, and the looser forms of abstracts."""

import random
import re

_AMINO_ACIDS = {
    "A": ("Ala", "alanine"), "R": ("Arg", "arginine"), "N": ("Asn", "asparagine"),
    "D": ("Asp", "aspartic acid"), "C": ("Cys", "cysteine"), "Q": ("Gln", "glutamine"),
    "E": ("Glu", "glutamic acid"), "G": ("Gly", "glycine"), "H": ("His", "histidine"),
    "I": ("Ile", "isoleucine"), "L": ("Leu", "leucine"), "K": ("Lys", "lysine"),
    "M": ("Met", "methionine"), "F": ("Phe", "phenylalanine"), "P": ("Pro", "proline"),
    "S": ("Ser", "serine"), "T": ("Thr", "threonine"), "W": ("Trp", "tryptophan"),
    "Y": ("Tyr", "tyrosine"), "V": ("Val", "valine"),
}  # fmt: skip
# Each {name} is filled in afresh. A form is listed as often as it should be drawn.
_FORMS = [
    *["rs{rs}"] * 4,
    *["{a1}{n}{a1}"] * 5,
    *["c.{site}{base}{to}{base}"] * 4,
    *["p.{a3}{n}{a3}", "p.{a1}{n}{a1}", "{a3}{n}{a3}"] * 2,
    *("p.({a3}{n}{a3})", "p.{a3}{n}{stop}", "{a1}{n}{stop}", "p.{a1}{n}{stop}", "p.{a3}{n}del"),
    *("p.{a3}{n}{a3}fs{stop}{few}", "p.{a1}{n}fs", "{a1}{n}fsX{few}", "{a1}{n}del", "Δ{a1}{n}"),
    *("c.{site}{edit}{bases}", "c.{range}{edit}", "c.{range}{edit}{bases}", "{n}{edit}{bases}"),
    *("c.{range}delins{bases}", "g.{rs}{base}{to}{base}", "m.{n}{base}{to}{base}"),
    *("{n}{base}{to}{base}", "-{n}{base}/{base}", "IVS{few}+{few}{base}{to}{base}"),
    *("{base}{n}{base}", "{a1}{n}_{a1}{n}del", "p.{a3}{n}_{a3}{n}dup", "c.*{n}{base}{to}{base}"),
    "{amino} to {amino} substitution at codon {n}",
]


# Those that are written straight after their gene.
SUBSTITUTIONS = [*["{a1}{n}{a1}"] * 6, "p.{a1}{n}{a1}", "p.{a3}{n}{a3}", "{a3}{n}{a3}"]
ALLELES = [*["*{few}"] * 4, "*{few}{base}"]


def random_variant(rng: random.Random, forms: list[str] = _FORMS) -> str:
    def fill(slot: re.Match[str]) -> str:
        n, few = rng.randrange(2, 10 ** rng.choice([2, 3, 3, 3, 4])), rng.randrange(1, 25)
        letter = rng.choice(list(_AMINO_ACIDS))
        choices = {
            "n": [n],
            "few": [few],
            "rs": [rng.randrange(100, 10 ** rng.randrange(4, 10))],
            "site": [n, n, n, f"{n}+{few}", f"{n}-{few}", f"-{n}"],
            "range": [f"{n}_{n + few}"],
            "a1": [letter],
            "a3": [_AMINO_ACIDS[letter][0]],
            "amino": [_AMINO_ACIDS[letter][1]],
            "base": list("ACGT"),
            "bases": ["".join(rng.choices("ACGT", k=rng.randrange(1, 5)))],
            "to": [">", ">", ">", ">", " > ", "-->", "→"],
            "edit": ["del", "del", "ins", "dup"],
            "stop": ["X", "*", "Ter"],
        }
        return str(rng.choice(choices[slot[1]]))  # type: ignore[arg-type]

    return re.sub(r"{(\w+)}", fill, rng.choice(forms))
