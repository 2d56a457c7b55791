"""The templates of the local and joint models of Toutanova et al. (2008), in named groups.

The atoms of the local ones are explained in `description`, and the others in `assignments`.
"""

LOCAL = {
    "baseline": [
        "bias",
        # Gildea and Jurafsky (2002)
        "phrase",
        "pred.lemma",
        "path",
        "side",
        "pred.passive",
        "head.word",
        "subcat",
        "gov",
        # Surdeanu et al. (2003) and Pradhan et al. (2004)
        "head.tag",
        "first.word",
        "first.tag",
        "last.word",
        "last.tag",
        "elder_phrase",
        "elder.word",
        "elder.tag",
        "younger_phrase",
        "younger.word",
        "younger.tag",
        "parent_phrase",
        "parent.word",
        "parent.tag",
        "phrase up down",
        "partial_path",
        "preposition.word",
        "content.word",
        "content.tag",
        # Xue and Palmer (2004)
        "pred.lemma path",
        "pred.lemma head.word",
        "pred.lemma phrase",
        "pred.passive side",
        "pred.lemma preposition.word",
        "frame phrase ordinal side up down",
    ],
    # Section 4.1.
    "displaced": ["no_subject", "no_subject path", "projected_path"],
    # Beyond the paper, for a corpus a third the size. `sense`, `roleset` and `verbnet` are keys of
    # the predicate's sense, and `group` and `cluster` are classes from the word list.
    "extra": [
        "short_path side no_subject",
        "short_path side pred.passive frame ordinal",
        "short_path side head.word",
        "short_path side top.lemma",
        "short_path side n_NP n_comma",
        "short_path distance pred.tag",
        "short_path marker content.tag",
        "projected_path no_subject governor.lemma",
        "projected_path no_subject usage elder_phrase younger_phrase",
        "rule side down",
        "marker content.lemma",
        "marker content.cluster phrase",
        "marker content.group phrase",
        "first.word first[1].word size",
        "first[-1].tag last[1].tag phrase side down",
        "pred.lemma content.lemma",
        "pred.lemma phrase content.group",
        "pred.sense phrase marker side ordinal",
        "pred.sense phrase side pred.passive frame",
        "pred.sense side pred.passive down",
        "pred.roleset phrase marker side pred.passive ordinal",
        "pred.verbnet phrase marker side pred.passive",
        "pred.group phrase marker side",
    ],
}

# The joint model's group "local" is the local templates, each with the label and without.
JOINT = {
    "local": [],
    "sequence": [
        "pred.passive labels",
        "pred.passive pred.lemma labels",
        "pred.passive slots",
        "pred.passive pred.lemma slots",
    ],
    "syntactic": [
        "pred.passive phrases",
        "pred.passive pred.lemma phrases",
        "pred.passive markers",
        "pred.passive pred.lemma markers",
    ],
    "repetition": ["repeats", "repeats are_sisters", "repeats are_adjacent"],
    # Beyond the paper.
    "extra": [
        "pred.passive pred.sense labels",
        "pred.passive pred.roleset labels",
        "pred.passive pred.verbnet labels",
        "pred.tag pred.passive labels",
    ],
}
