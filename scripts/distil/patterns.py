"""Sentences from patterns, with one frame each, for constructions that the teacher gets wrong:
ranges, a purpose after a verb of going, and the participle of a compound. It completes them."""

import random
import re
from collections.abc import Iterator

from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner.annotations.storage import (
    ArgumentData,
    FrameData,
    mark_partial,
    read_frames,
    write_frames,
)

# A pattern is phrases between bars, each with its role if it has one. A verb may have its sense
# after an equals sign. {name} is drawn from _WORDS.
_PATTERNS = [
    *["ARG1:{measure}|V:{change}|ARG3:from {a}|ARG4:to {b}|{end}"] * 3,
    "ARG1:{measure}|V:{change}|ARG4:to {b}|ARG3:from {a}|{end}",
    "ARG1:{measure}|V:{change}|ARG2:{by}{a}|ARG4:to {b}|{end}",
    "ARG1:{measure}|V:{change}|ARG3:from {a} {when}|ARG4:to {b} {when}|.",
    "ARG1:{measure}|V:{change}|ARGM-TMP:{when}|ARG3:from {a}|ARG4:to {b}|.",
    "ARG0:{body}|V:{alter}|ARG1:{measure}|ARG3:from {a}|ARG4:to {b}|{end}",
    *["ARG0:{person}|V:{go}|ARGM-PRP:to {errand}|."] * 2,
    "ARG1:{person}|V:{come}|ARGM-PRP:to {errand}|.",
    "ARG0:{person}|V:left=leave.11|ARGM-PRP:to {errand}|.",
    "ARG0:{person}|V:left=leave.11|ARGM-TMP:{early}|ARGM-PRP:to {errand}|.",
    "ARG0:{person}|V:left=leave.11|ARG1:{place}|ARGM-PRP:to {errand}|.",
    *["{finding}|ARG0:{factor}|-|V:{caused}|ARG1:{process}|{setting}."] * 2,
    *["ARG0:{factor}|-|V:{caused}|ARG1:{process}|{outcome}."] * 2,
]
_WORDS = {
    "measure": """inflation|prices|profits|sales|turnout|the rate|the deficit|the price of oil
        |wages|output|mortality|survival|the death toll|the dose|support for the bill|its share
        |rents|the jobless rate|revenue|the index|blood pressure|crime|poverty|spending|exports
        |demand|the interest rate|enrollment|the population|attendance|the tax|prevalence
        |the score|costs""",
    "change": """fell=fall.01|fell=fall.01|rose=rise.01|rose=rise.01|grew=grow.01
        |dropped=drop.01|climbed=climb.02|increased=increase.01|decreased=decrease.01
        |declined=decline.01|jumped=jump.01|slipped=slip.01|plunged=plunge.01|soared=soar.01
        |shrank=shrink.01|surged=surge.01|dipped=dip.01|tumbled=tumble.01|sank=sink.01""",
    "alter": """raised=raise.01|cut=cut.02|reduced=reduce.01|lowered=lower.05|boosted=boost.01
        |increased=increase.01|decreased=decrease.01""",
    "body": "the bank|Congress|the firm|the new law|treatment|the council|we|the reform|the drug",
    "by": "|by ",
    "when": "in 2009|in March|last year|in 1994|this month|in the spring|last week|in 2021",
    "end": ".|.|.|.|.|ARGM-TMP:last year¦.|ARGM-TMP:in June¦.|ARGM-TMP:over the decade¦.",
    "person": """Maria|Tom|Priya|Omar|Chen|Elsa|Jonas|Ruth|Tariq|Noor|he|she|they|we|the nurse
        |the mayor|my brother|the driver|two students|the minister|her father|the crew
        |the children|Mr. Diaz""",
    "go": """left=leave.11|left=leave.11|paused=pause.01|resigned=resign.01|retired=retire.01
        |travelled=travel.01|traveled=travel.01""",
    "come": "returned=return.01|arrived=arrive.01|stayed=stay.01",
    "early": "early|at noon|on Friday|yesterday|last night|at six",
    "place": "the office|the room|Paris|the house|the meeting|town|the party|the village",
    "errand": """get milk|catch the train|meet a friend|pick up the kids|fetch water|find help
        |see the doctor|feed the horses|call a taxi|buy tickets|visit an aunt|post a letter
        |get lunch|check the engine|attend a funeral|walk the dog|collect the keys
        |care for a parent|buy fuel|answer the phone|help the neighbours|watch the match
        |finish the report|vote|rest|pray""",
    "factor": """insulin|TNF|hypoxia|radiation|doxorubicin|LPS|p53|stress|ethanol|IL6|VEGF
        |morphine|virus|antibody|receptor|calcium|Ras|EGF|drug|glucose|Akt|estrogen|UV|STAT1|Fas
        |caspase|nicotine|MYC|tamoxifen|ligand|heat|cytokine|Wnt|etoposide|PKC|JNK|rapamycin""",
    "caused": """induced=induce.01|induced=induce.01|induced=induce.01|mediated=mediate.01
        |mediated=mediate.01|stimulated=stimulate.01|triggered=trigger.01|evoked=evoke.01
        |regulated=regulate.01|activated=activate.01""",
    "process": """cell death|autophagy|DNA damage|inflammation|gene expression|toxicity
        |migration|angiogenesis|liver injury|ERK activation|transcription|necrosis|fibrosis
        |glucose uptake|signaling|cell growth|hypertension|senescence|tumor growth|seizures
        |secretion|invasion""",
    "finding": "we studied|the inhibitor blocked|this protein enhances|aspirin reduced|it prevents",
    "setting": "|| in mice| in vitro",
    "outcome": "was reduced|was measured|requires this kinase|is common|depends on it|was blocked",
}
_CAUSED = set(re.findall(r"(\w+)=", _WORDS["caused"]))
_UNITS = [
    "{}%",
    "{}%",
    "{}%",
    "{} percent",
    "{} per cent",
    "${}",
    "${} million",
    "{}",
    "{},000",
    "{} mg",
]
_SLOT = re.compile(r"{(\w+)}")


def _filled(pattern: str, rng: random.Random) -> str:
    unit, decimals = rng.choice(_UNITS), rng.random() < 0.4

    def fill(slot: re.Match[str]) -> str:
        if slot[1] in _WORDS:
            return rng.choice(re.sub(r"\n *", "", _WORDS[slot[1]]).split("|")).replace("¦", "|")
        number = rng.randrange(1, rng.choice([10, 100]))
        return unit.format(
            f"{number}.{rng.randrange(10)}" if decimals and "," not in unit else number
        )

    return _SLOT.sub(fill, pattern)


def _sentence(nlp: Language, pattern: str) -> Doc:
    words: list[str] = []
    spaces: list[bool] = []
    arguments, predicate, sense = [], 0, None
    for phrase in pattern.split("|"):
        role, _, text = phrase.rpartition(":")
        text, _, named = text.partition("=")
        start, tokens = len(words), nlp.make_doc(text.strip())
        if text[0] in ".-":
            spaces[-1] = False
        words += [token.text for token in tokens]
        spaces += [bool(token.whitespace_) for token in tokens[:-1]] + [text != "-"]
        if role == "V":
            predicate, sense = start, named
        elif role:
            arguments.append(ArgumentData(role, start, len(words), len(words) - 1))
    words[0], spaces[-1] = words[0][0].upper() + words[0][1:], False
    doc = Doc(nlp.vocab, words, spaces, sent_starts=[i == 0 for i in range(len(words))])
    write_frames(doc, [FrameData(predicate, sense, arguments)])
    mark_partial(doc)
    return doc


def pattern_docs(nlp: Language, count: int, rng: random.Random) -> Iterator[Doc]:
    patterns = dict.fromkeys(_filled(rng.choice(_PATTERNS), rng) for _ in range(count))
    return (_sentence(nlp, pattern) for pattern in patterns)


def mend_causes(doc: Doc) -> None:
    """The drug of "drug-induced" is the ARG0, but the teacher takes it for an ARG2, as in
    "drug-based"."""
    frames = read_frames(doc)
    for i, frame in enumerate(frames):
        verb, roles = frame.predicate, [a.role for a in frame.arguments]
        is_compound = verb > 1 and doc[verb - 1].text == "-" and doc[verb].lower_ in _CAUSED
        if is_compound and roles[:1] == ["ARG2"] and "ARG0" not in roles:
            cause, *others = frame.arguments
            if cause.end == verb - 1:
                frames[i] = frame._replace(arguments=[cause._replace(role="ARG0"), *others])
    write_frames(doc, frames)
