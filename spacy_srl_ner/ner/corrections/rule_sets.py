"""Rules mined from nested terms, and rules applied to entities (Kim et al. 2005, section 3)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from spacy.tokens import Doc
from spacy.util import filter_spans

from ...kernels.decoders.transducer import PASS, transduce
from ...scoring.entities import entities_of
from ..gold import Gold
from ..pieces import IN_TOKEN, NEW_SENTENCE, Pieces, Terms
from .rules import Rule, compile_patterns


class RuleSet:
    """Compiled rules. Those that `overrule` also replace an entity that reaches past the match."""

    def __init__(self, rules: Sequence[Rule], *, overrule: bool):
        self.rules, self.overrule = list(rules), overrule
        self._machine = compile_patterns([rule.symbols() for rule in rules])
        self.spans = [rule.spans() for rule in rules]

    def matches(self, pieces: Pieces) -> Iterator[tuple[int, int, int]]:
        """The start, end and rule of each match within a sentence."""
        starts = np.union1d(pieces.starts, np.flatnonzero(pieces.steps == NEW_SENTENCE))
        found = transduce(self._machine, pieces.columns["text"], starts)
        firsts = np.flatnonzero(found != PASS)
        ends = firsts + self._machine.lengths[found[firsts]]
        return zip(firsts.tolist(), ends.tolist(), found[firsts].tolist(), strict=True)

    def correct(self, pieces: Pieces, terms: Terms, labels: list[str], confidence: float) -> Terms:
        """Apply the rules to terms in order. Labels that only the rules have join `labels`.

        An entity that a rule makes gets `confidence`, and one that it confirms keeps its own.
        """
        if not self.rules:
            return terms
        is_edge = np.append(pieces.steps != IN_TOKEN, True)
        found = terms.triples()
        keep = np.ones(len(found), dtype=bool)
        made = []
        for start, end, rule in self.matches(pieces):
            touched = _touched(terms, start, end)
            reaches_past = any(found[i][0] < start or found[i][1] > end for i in touched)
            spans = [(start + a, start + b, label) for a, b, label in self.spans[rule]]
            # A rule does not apply to part of a token, such as "IL-2" in "IL-2.5".
            edges = [start, end, *(edge for span in spans for edge in span[:2])]
            if (reaches_past and not self.overrule) or not is_edge[edges].all():
                continue
            labels += {label: None for _, _, label in spans if label not in labels}
            wanted = [(a, b, labels.index(label)) for a, b, label in spans]
            for i in touched:
                keep[i] = found[i] in wanted and not self.overrule
            confirmed = [found[i] for i in touched if keep[i]]
            made += [(*span, confidence) for span in wanted if span not in confirmed]
        joined = Terms(*map(np.append, terms.take(keep), Terms.of(made)))
        return joined.take(np.argsort(joined.starts, kind="stable"))


def mine_rules(docs: Sequence[Doc], gold: Gold, min_count: int) -> list[Rule]:
    """A rule for each longest term that has another nested in it, giving its gold entities.

    It must match in `min_count` of the Docs, and be right wherever it would be applied.
    """
    proposed = {rule.symbols(): rule for doc in docs for rule in _nested_terms(doc, gold)}
    rules = sorted(rule for symbols, rule in proposed.items() if symbols)
    if not rules:
        return []
    pieces, only_entities = Pieces(docs), Gold(gold.spans_key, None)
    labels = only_entities.labels(docs, "term_fst")
    truth = pieces.to_terms(map(only_entities.entities, docs), labels)
    triples = [(start, end, labels[label]) for start, end, label in truth.triples()]
    # Removing a rule can uncover matches of shorter ones, so this runs until none is removed.
    while True:
        compiled = RuleSet(rules, overrule=False)
        verdicts, support = defaultdict(list), defaultdict(set)
        for start, end, rule in compiled.matches(pieces):
            touched = [triples[i] for i in _touched(truth, start, end)]
            # Inside a longer entity, a mined rule is never applied.
            if not any(a <= start and end <= b and b - a > end - start for a, b, _ in touched):
                moved = [(a - start, b - start, label) for a, b, label in touched]
                verdicts[rule].append(moved == compiled.spans[rule])
                support[rule].add(pieces.doc_of[start])
        kept = [
            rule
            for i, rule in enumerate(rules)
            if len(support[i]) >= min_count and all(verdicts[i])
        ]
        if len(kept) == len(rules):
            return rules
        rules = kept


def _nested_terms(doc: Doc, gold: Gold) -> Iterator[Rule]:
    terms = list(doc.spans.get(gold.other_key, ()))
    entities = [
        (e.start_char, e.end_char, e.label_) for e in filter_spans(entities_of(doc, gold.spans_key))
    ]
    bounds = {(term.start_char, term.end_char) for term in terms} | {e[:2] for e in entities}
    for term in filter_spans(terms):
        start, end = term.start_char, term.end_char
        if sum(start <= a and b <= end for a, b in bounds) > 1:
            inside = ((a, b, label) for a, b, label in entities if start <= a and b <= end)
            yield Rule(term.text, tuple((a - start, b - start, label) for a, b, label in inside))


def _touched(terms: Terms, start: int, end: int) -> range:
    """The terms that overlap a span. They are in order, and do not overlap each other."""
    return range(terms.ends.searchsorted(start, "right"), terms.starts.searchsorted(end))
