"""What the statements of a pair's sentences change in the judges' outputs.

BioRED is too small to teach that a loss turns a sign round, and it marks what a paper is about,
whether or not that was found. The rules of statements know both.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from spacy.tokens import Span

from ..annotations.offsets import Offsets
from ..annotations.relations import NEGATIVE, POSITIVE
from ..kernels.garbage import uncollected
from ..learning.lexicon import Lexicon
from ..learning.tokens import owners_of
from ..statements.context import DOUBTING
from ..statements.finding import statements_of
from ..statements.found import Found
from ..statements.reading import read_sentences
from ..statements.stances import DENIED, QUESTIONED
from .candidates import Candidates, Mention
from .descriptions import Description
from .meetings import MEASURES
from .network import relatedness

# Log odds. On BioRED's dev set, doubtful pairs that a fact joins are related six times in ten.
_UNLIKELY, _STATED = -1.5, 0.3
# Steps in the tree. A statement seldom spans more than the first, and a plain one the second.
_CLOSE, _PLAIN = 4, 2
_DOUBTING = Lexicon.of_sets(sorted(DOUBTING))


def with_claims(
    outputs: np.ndarray, description: Description, labels: Sequence[str], is_linked: bool
) -> np.ndarray:
    """A fact makes a doubtful pair likely, and a pair that is only asked about or denied becomes
    unlikely. A correlation takes the sign that its statements agree on.

    A corpus with other types may mark aims and denials on purpose, so its judges are left alone.
    """
    if POSITIVE not in labels or NEGATIVE not in labels:
        return outputs
    found = description.found
    columns = [1 + labels.index(POSITIVE), 1 + labels.index(NEGATIVE)]
    odds, best = relatedness(outputs)[:, 0], 1 + outputs[:, 1:-2].argmax(1)
    signs = (best == columns[0]).astype(int) - (best == columns[1])
    n_shared = _n_sentences(found, np.ones(found.bags[-1], bool))
    claims = _claims(found, _worth_reading(description, odds, signs, n_shared, is_linked))
    outputs = outputs.copy()
    for pair, own in claims.items():
        if any(statement.is_fact for statement in own):
            outputs[pair, 0] += max(_STATED - odds[pair], 0)
        elif all(map(_is_no_finding, own)) and len({s.sentence for s in own}) >= n_shared[pair]:
            outputs[pair, 0] += _UNLIKELY - odds[pair]
        if {s.sign for s in own if s.sign and not _is_no_finding(s)} == {-signs[pair]}:
            outputs[pair, columns] = outputs[pair, columns[::-1]]
    return outputs


def _worth_reading(
    description: Description,
    odds: np.ndarray,
    signs: np.ndarray,
    n_shared: np.ndarray,
    is_linked: bool,
) -> np.ndarray:
    """The meetings of the pairs whose verdict could change. All statements would take a third more
    time."""
    found, pairs = description.found, owners_of(description.found.bags)
    measures = dict(zip(MEASURES, description.meetings.measures.T, strict=True))
    is_close, is_plain = (
        measures["short path"] >= np.float32(2 / (2 + n)) for n in (_CLOSE, _PLAIN)
    )
    doubts = found.words.sentence_of[_DOUBTING(found.words.columns["lemma"]) > 0]
    is_doubted = is_close & np.isin(found.sentences[found.meetings[0]], doubts)
    is_opposed = is_close & (signs[pairs] * (measures["raises"] - measures["lowers"]) < 0)
    may_change = _n_sentences(found, is_doubted) == n_shared
    may_change[pairs[is_opposed | is_plain & (odds < _STATED)[pairs]]] = True
    if is_linked:
        may_change &= found.linked_pairs()
    return np.flatnonzero(is_close & (may_change & (odds > _UNLIKELY))[pairs])


def _n_sentences(found: Candidates, is_counted: np.ndarray) -> np.ndarray:
    """By pair: how many sentences some of its meetings are in."""
    cells = owners_of(found.bags) << 32 | found.sentences[found.meetings[0]]
    return np.bincount(np.unique(cells[is_counted]) >> 32, minlength=found.pairs.shape[1])


def _is_no_finding(statement: Found) -> bool:
    return statement.negated or statement.context in (DENIED, QUESTIONED)


@uncollected()
def _claims(found: Candidates, meetings: np.ndarray) -> dict[int, list[Found]]:
    """By pair: the statements whose two entities are the mentions of one of these meetings."""
    read: dict[int, list[Found]] = {}
    claims = defaultdict(list)
    rows = np.vstack([owners_of(found.bags), found.meetings])[:, meetings].T.tolist()
    for pair, a, b in rows:
        first, second, sentence = found.mentions[a], found.mentions[b], found.sentences.item(a)
        if sentence not in read:
            read[sentence] = list(_statements_around(found, first))
        for own in read[sentence]:
            if _joins(own, first, second) or _joins(own, second, first):
                claims[pair].append(own)
    return claims


def _statements_around(found: Candidates, mention: Mention) -> Iterator[Found]:
    doc = found.words.docs[mention.doc]
    tokens = Offsets(doc, in_bulk=False).tokens_touching(mention.start, mention.start + 1)
    for sentence, whole in read_sentences(Span(doc, *tokens)):
        yield from statements_of(sentence, whole)


def _joins(statement: Found, agent: Mention, patient: Mention) -> bool:
    """By overlap, since "A plus B" is one entity, and another recogniser's may have been taken."""
    return all(
        entity and entity.start < mention.start + len(mention.text) and mention.start < entity.end
        for entity, mention in (
            (statement.agent.entity, agent),
            (statement.patient.entity, patient),
        )
    )
