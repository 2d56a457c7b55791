"""Which stretches between marks are somebody's whole words, and the "she said" that each has."""

import re
from collections.abc import Iterator, Sequence

from . import cues
from .cues import FINITE, PLAIN_VERBS, Credit
from .marks import Stretch
from .prose import Prose, Range, Run, Word
from .report import DIRECT, Report

_ENDS_A_SENTENCE = re.compile(r"[.?!…]['\"’”)\]]*$")
_PAUSES, _STOPS = frozenset(",;:—–-"), frozenset(".?!…")
_NOISE = re.compile(r"<[^<>]*>|[\s*_]")
_NEAR = 60  # characters in which to look for those that are no markup
_LONGEST_TAG = 7  # words after a phrase that has no verb


def direct_reports(
    prose: Prose, stretches: Sequence[Stretch], bounds: Range
) -> tuple[list[Report], list[Stretch]]:
    """Those among the stretches of one voice, and the stretches that are only parts of clauses."""
    reports: list[Report] = []
    parts = []
    last: Report | None = None
    has_tag = is_open = False
    for i, stretch in enumerate(stretches):
        start = stretches[i - 1].right if i else bounds[0]
        end = stretches[i + 1].left if i + 1 < len(stretches) else bounds[1]
        is_resumed = stretch.is_resumed and is_open
        goes_on = is_resumed or bool(last and has_tag and _is_next(prose, last.right, stretch.left))
        is_apart = goes_on or _starts_a_sentence(prose, start, stretch, is_first=not i)
        lead = None if goes_on else _lead(prose, stretch, start, bounds[0])
        tag, right = None, stretch.right
        has_cue = lead and lead.cue and _before(prose, stretch.end)[-1:] != ","
        if (is_apart or lead) and not has_cue:
            tag, right = _tag(prose, stretch, end)
        has_tag, is_open = tag is not None, not (stretch.is_closed or tag)
        if not (lead or tag or goes_on or (is_apart and _is_a_sentence(prose, stretch))):
            parts.append(stretch)
            last = None
            continue
        credit = tag or lead or Credit()
        if not (
            last and goes_on and (not (tag and last.cue) or is_resumed and _agree(last, credit))
        ):
            pieces: list[Range] = []
            reports.append(last := Report(DIRECT, pieces, quoted=pieces, left=stretch.left))
        last.content.append(_stripped(prose.text, stretch))
        last.cue, last.speaker = last.cue or credit.cue, last.speaker or credit.speaker
        last.cues += filter(None, [credit.cue])
        last.right = right
    return reports, parts


def is_a_title(prose: Prose, stretch: Stretch) -> bool:
    """Its longer words have capitals."""
    first, *others = prose.text[stretch.start : stretch.end].split()
    if not first[0].isupper() or any(word.islower() and len(word) > 4 for word in others):
        return False
    return 2 * sum(word[0].isupper() and word[1:2].isalpha() for word in others) >= len(others)


def has_a_clause(prose: Prose, stretch: Stretch) -> bool:
    """A finite verb, or an order."""
    for sentence, words in prose.runs(stretch.start, stretch.end):
        tags = sentence.tree.tags[words.start : words.stop]
        if "VB" in tags[:2] or any(tag in FINITE for tag in tags):
            return not is_a_title(prose, stretch)
    return False


def _agree(last: Report, tag: Credit) -> bool:
    """Whether a later paragraph's tag keeps the speaker. If not, a closing mark was forgotten."""
    if tag.speaker is None or last.speaker is None:
        return True
    is_open = tag.speaker.is_pronoun or last.speaker.is_pronoun
    return is_open or tag.speaker.lemma == last.speaker.lemma


def _stripped(text: str, stretch: Stretch) -> Range:
    inner = text[stretch.start : stretch.end]
    start = stretch.end - len(inner.lstrip())
    return start, start + len(inner.strip())


def _before(prose: Prose, place: int) -> str:
    """Some characters up to this place, without spaces or markup."""
    return _NOISE.sub("", prose.text[max(place - _NEAR, 0) : place])


def _after(prose: Prose, place: int) -> str:
    """The next such character."""
    return _NOISE.sub("", prose.text[place : place + _NEAR])[:1]


def _is_next(prose: Prose, end: int, start: int) -> bool:
    is_together = prose.paragraph_at(end - 1) == prose.paragraph_at(start)
    return is_together and next(prose.runs(end, start), None) is None


def _starts_a_sentence(prose: Prose, start: int, stretch: Stretch, *, is_first: bool) -> bool:
    if stretch.left == prose.paragraph_at(stretch.left)[0]:
        return True
    if _ENDS_A_SENTENCE.search(_before(prose, stretch.left)):
        return True
    before = next(prose.runs(start, stretch.left, backwards=True), None)
    own = next(prose.runs(stretch.start, stretch.end), None)
    return is_first if before is None else bool(own and own.sentence is not before.sentence)


def _is_a_sentence(prose: Prose, stretch: Stretch) -> bool:
    inner, after = _before(prose, stretch.end), _after(prose, stretch.right)
    if _ENDS_A_SENTENCE.search(inner):
        return not after.islower() or has_a_clause(prose, stretch)
    is_last = _is_next(prose, stretch.right, prose.paragraph_at(stretch.end - 1)[1] - 1)
    is_over = is_last or inner[-1:] in _PAUSES or after in _STOPS or not stretch.is_closed
    return is_over and (has_a_clause(prose, stretch) or inner[-1:] in "—–-")


def _lead(prose: Prose, stretch: Stretch, start: int, outer_start: int) -> Credit | None:
    """The "She said," or "She was blunt:" before it."""
    run = next(prose.runs(start, stretch.left, backwards=True), None)
    before = _before(prose, stretch.left)[-1:]
    if run is None or before in _STOPS:
        return None
    if run.words.start and run.range[0] <= start + 2:  # its sentence has an earlier phrase in marks
        whole = next(prose.runs(outer_start, stretch.left, backwards=True))
        credit = cues.last_cue(run) or cues.last_cue(whole)
    else:
        credit = cues.last_cue(run)
    is_plain = bool(credit and credit.cue and run.sentence.key(credit.cue.at) in PLAIN_VERBS)
    is_full = has_a_clause(prose, stretch) or _before(prose, stretch.end)[-1:] in ("?", "!")
    if before == ":":
        return (credit or Credit(None, cues.label_or_subject(run))) if is_full or is_plain else None
    if not (credit and credit.cue):
        return None
    tree, between = run.sentence.tree, range(credit.cue.at + 1, run.words.stop)
    is_capital = not _after(prose, stretch.start).islower()
    is_in_a_clause = any(
        tree.deps[word] == "mark" or tree.tags[word] in FINITE and tree.deps[word] != "acl:relcl"
        for word in between
    )
    if before in _PAUSES:
        is_whole = (
            is_full and is_capital or not is_in_a_clause and (is_full or is_plain and is_capital)
        )
        return credit if is_whole else None
    has_hearer = credit.cue.lemma in ("tell", "ask") and is_capital and not is_in_a_clause
    is_next = has_hearer or all(tree.pos[word] in ("ADV", "PUNCT") for word in between)
    is_last = {_before(prose, stretch.end)[-1:], _after(prose, stretch.right)} & {",", *_STOPS}
    is_one_word = credit.cue.lemma in ("say", "reply", "answer", "shout") and is_last
    return credit if is_next and (is_full and (is_plain or is_capital) or is_one_word) else None


def _tag(prose: Prose, stretch: Stretch, end: int) -> tuple[Credit | None, int]:
    """The "she said" after it, and where that ends."""
    if not stretch.is_closed:
        return _tag_inside(prose, stretch)
    run = next(prose.runs(stretch.right, min(end, prose.paragraph_at(stretch.right - 1)[1])), None)
    last, after = _before(prose, stretch.end)[-1:], _after(prose, stretch.right)
    if run is None or after == ".":
        return None, stretch.right
    is_sure = last in _PAUSES or after in _PAUSES or (last in _STOPS and after.islower())
    ending = _before(prose, run.range[1])[-1:]
    if not is_sure and (ending == ":" or (last, ending) == (".", ",")):
        return None, stretch.right  # it leads up to the next quotation
    # "Jaws," a film about a shark, earned millions.
    may_be_a_subject = (
        last == "," and len(run.words) > _LONGEST_TAG and not has_a_clause(prose, stretch)
    )
    tag = cues.tag_in(run, is_sure=is_sure and not may_be_a_subject)
    if tag and tag.cue and (is_sure or last in "?!…" or tag.cue.lemma in PLAIN_VERBS):
        return tag, run.range[1]
    return None, stretch.right


def _tag_inside(prose: Prose, stretch: Stretch) -> tuple[Credit | None, int]:
    """Where a mark never closes, a tag does, and the stretch is cut there."""
    for place, run in _after_commas(prose, stretch):
        tag = cues.tag_in(run, is_sure=False)
        if tag and tag.cue and tag.speaker and _is_a_plain_tag(run, tag.cue, tag.speaker):
            stretch.end = stretch.right = place
            stretch.inner = [inner for inner in stretch.inner if inner.right <= place]
            return tag, run.range[1]
    return None, stretch.right


def _after_commas(prose: Prose, stretch: Stretch) -> Iterator[tuple[int, Run]]:
    for sentence, words in prose.runs(stretch.start, stretch.end):
        for word in words[:-1]:
            if sentence.tree.lemmas[word] in (",", "?", "!"):
                yield Word(sentence, word).end, Run(sentence, range(word + 1, words.stop))


def _is_a_plain_tag(run: Run, cue: Word, speaker: Word) -> bool:
    tags = run.sentence.tree.tags
    is_near = "," not in tags[run.words.start : cue.at] and tags[cue.at] in ("VBD", "VBZ", "VBN")
    is_other = speaker.lemma not in ("i", "you", "we")
    return is_near and is_other and cue.lemma in ("say", "add", "ask", "tell")
