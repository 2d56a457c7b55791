"""Sentences from patterns, with one frame each, for constructions that the treebank has too seldom.
The teacher learns from some, and completes others for the students."""

import random
import re
from collections.abc import Iterator

from spacy.language import Language
from spacy.tokens import Doc

from spacy_srl_ner.annotations.storage import (
    ArgumentData,
    FrameData,
    mark_partial,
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
    # A verb whose object decides its sense.
    *["ARG0:{body}|V:{raise}=raise.01|ARG1:{charge}|{end}"] * 2,
    "ARG0:{body}|ARGM-MOD:{modal}|V:raise=raise.01|ARG1:{charge}|{end}",
    "ARG0:{person}|V:{raise}=raise.02|ARG1:{funds}|{end}",
    "ARG0:{person}|V:{raise}=raise.03|ARG1:{young}|.",
    # The object of a preposition is the subject of the infinitive.
    *["{person}|{urged}|ARG0:{addressee}|to|V:{enact}|ARG1:{policy}|."] * 3,
    "ARG0:{person}|V:called=call.03|ARG2:{on} {addressee}|ARG1:to {enact_text} {policy}|.",
    # In PropBank the noun before "whose" has the role of the phrase that it opens.
    *["ARG1:{owner}|R-ARG1:whose {thing}|V:{ruined}|{reaction}|."] * 2,
    "{person}|{met}|ARG1:{owner}|R-ARG1:whose {thing}|V:{ruined}|{end}",
    "ARG0:{owner}|R-ARG0:whose {kin}|V:{acted}|{reaction}|.",
    # Who speaks, in the middle of what is said.
    "ARG1:{body}|,|ARG0:{speaker}|V:{said}|,|C-ARG1:{modal} {enact_text} {policy}|.",
    "ARG1:{measure}|,|ARG0:{speaker}|V:{said}|,|C-ARG1:{change_text} {when}|.",
    "ARG0:{body}|,|{speaker}|{said}|,|V:{enacted}|ARG1:{policy}|{end}",
    # A bound on an amount.
    "ARG0:{payer}|ARGM-MOD:{modal}|V:{pay}|ARG1:{bound} {money}|{end}",
    "ARG0:{payer}|V:{paid}|ARG1:{bound} {money}|{end}",
    "ARG1:{policy}|ARGM-MOD:{modal}|V:cost=cost.01|ARG2:{bound} {money}|.",
    # Verbs that share an object.
    "ARG0:{body}|V:{enacted}|,|{enacted}|,|and|{enacted}|ARG1:{policy}|.",
    "ARG0:{body}|{enacted}|,|V:{enacted}|and|{enacted}|ARG1:{policy}|.",
    "ARG0:{body}|has|V:{enacted}|and|will {go_on}|{enact}|ARG1:{policy}|.",
    # Two words, and perhaps no stop.
    *["ARG0:{person}|V:{acted}", "ARG0:{person}|V:{acted}|."],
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
    "raise": "raised|raised|raises",
    "charge": """prices|fares|fees|wages|tariffs|rents|tuition|salaries|tolls|premiums|duties
        |income tax|the sales tax|interest rates|its benchmark rate|the minimum wage|standards
        |the debt ceiling|the retirement age|the speed limit|pensions|its dividend|property taxes
        |tax rates|its forecast""",
    "funds": "money|funds|capital|$2 million|cash|donations|$40,000|more money|new capital",
    "young": "two children|a family|cattle|sheep|her son|four daughters|chickens|the twins",
    "modal": "will|may|must|should|could|would|shall|can",
    "urged": """called on|called on|called upon|will call on|has called on|is calling on|relied on
        |counted on|depended on|appealed to|pleaded with|prevailed upon|looked to|waited for""",
    "on": "on|on|upon",
    "addressee": """the Senate|the government|the mayor|lawmakers|all nations|the court|Parliament
        |the president|employers|them|the union|the states|the board|every citizen|Russia|the UN
        |the minister|both parties""",
    "enact": """approve=approve.01|reject=reject.01|sign=sign.02|repeal=repeal.01|fund=fund.01
        |support=support.01|review=review.01|adopt=adopt.01|block=block.01|publish=publish.01
        |enforce=enforce.01|amend=amend.01|defend=defend.01|oppose=oppose.01|extend=extend.01""",
    "enacted": """endorsed=endorse.01|rejected=reject.01|signed=sign.02|repealed=repeal.01
        |funded=fund.01|supported=support.01|examined=examine.01|adopted=adopt.01|blocked=block.01
        |drafted=draft.01|enforced=enforce.01|amended=amend.01|defended=defend.01|opposed=oppose.01
        |debated=debate.01|revised=revise.01""",
    "policy": """the treaty|the budget|this law|the new rules|the reform|the agreement
        |the proposal|these measures|the program|the contract|the ban|the policy|the project""",
    "go_on": "continue to|continue to|again|always|still",
    "owner": """the woman|a man|the family|a shopkeeper|the company|a neighbour|the couple|people
        |the widow|a fisherman|residents|the town|the teacher|a driver""",
    "thing": "house|shop|roof|boat|home|factory|car|bridge|warehouse|cabin|mill|wall|truck",
    "ruined": """collapsed=collapse.01|exploded=explode.01|flooded=flood.01|sank=sink.01
        |froze=freeze.01|vanished=vanish.01|disappeared=disappear.01|cracked=crack.01
        |burnt=burn.01|broke=break.01""",
    "reaction": "asked for help|got nothing|moved away|blamed the city|spoke to us|filed a claim",
    "met": "met|interviewed|helped|visited|thanked|wrote to",
    "kin": "son|daughter|husband|wife|lawyer|brother|partner|boss|tenant|mother",
    "acted": """left=leave.11|left=leave.11|resigned=resign.01|won=win.01|agreed=agree.01
        |quit=quit.01|objected=object.01|smiled=smile.01|retired=retire.01|departed=depart.01""",
    "speaker": """an analyst|a spokesman|officials|the minister|he|she|critics|one banker|the report
        |a source|police|Ms. Okafor|economists|the chairman|aides""",
    "said": "said=say.01|said=say.01|said=say.01|added=add.01|warned=warn.01|explained=explain.01",
    "payer": "the city|each member|the fund|a company|the state|applicants|he|the agency|investors",
    "pay": """pay=pay.01|borrow=borrow.01|receive=receive.01|invest=invest.01|lend=lend.01
        |donate=donate.01|collect=collect.01|contribute=contribute.01|earn=earn.01""",
    "paid": """paid=pay.01|borrowed=borrow.01|received=receive.01|invested=invest.01|lost=lose.02
        |owed=owe.01|earned=earn.01|contributed=contribute.01|offered=offer.01""",
    "bound": """no more than|no more than|not more than|no less than|at most|up to|as much as
        |little more than|as little as""",
    "money": "$2 million|$300|$40 billion|$12,000|£7 million|$9.5 million|half|60 dollars|€800",
}
# A verb inside an argument has no sense of its own.
_WORDS |= {f"{name}_text": re.sub(r"=[\w.]+", "", _WORDS[name]) for name in ("enact", "change")}
CAUSED = set(re.findall(r"(\w+)=", _WORDS["caused"]))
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
        if text[0] in ".,-":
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
