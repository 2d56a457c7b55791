"""The English function words that stand in for tags, which a Doc with frames need not have."""

import re


def listed(words: str) -> frozenset[str]:
    return frozenset(words.split())


def inflected(lemmas: str) -> frozenset[str]:
    """The words with all regular endings. Forms that do not exist do no harm."""
    forms = set()
    for word in lemmas.split():
        stems = word, word.removesuffix("e"), word + word[-1], re.sub("y$", "i", word)
        forms |= {word, f"{word}s", *(stem + end for stem in stems for end in ("es", "ed", "ing"))}
    return frozenset(forms)


BE = listed("be am is are was were been being 'm 're 's")
DO = listed("do does did")
MODALS = listed("will would shall should can cannot could may might must ca wo sha 'll 'd ought")
FINITE = MODALS | DO | listed("am is are was were has 'm 're 've ai")
HAVE = listed("have has had 've")
PASSIVE_AUXILIARIES = BE | listed("get gets got gotten getting")
AUXILIARIES = FINITE | PASSIVE_AUXILIARIES | listed("have had having to")
BEFORE_TO = listed("going about used need needs")  # semi-modals, when "to" follows

NOT = listed("not n't nt")
NEGATORS = NOT | listed("never neither nor cannot")
ONLY = listed("only just merely simply solely")
_ADVERBS = listed(
    "also already always again ever even still yet then thus therefore however now often once soon "
    "just later first further perhaps sometimes seldom indeed instead almost quite rather either "
    "both all longer thereby hence so well itself themselves"
)
_NOUNS_IN_LY = listed("family assembly supply italy july ally rally monopoly anomaly fly apply")

ARTICLES = listed("the a an")
POSSESSIVES = listed("my your his her its our their whose 's '")
DETERMINERS = (
    ARTICLES | POSSESSIVES | listed("this that these those some any each every no another both all")
)
PREPOSITIONS = listed(
    "about above across after against along among amongst around as at before behind below beneath "
    "beside between beyond by despite during for from in inside into like near of on onto outside "
    "over per since than through throughout to toward towards under until upon versus via with "
    "within without"
)
RELATIVES = listed("who whom which that whose where when")
SUBORDINATORS = listed(
    "that if whether unless because although though while whereas when how why what who where"
)
CONJUNCTIONS = listed("and or nor but and/or")
PRONOUNS = listed("i we you he she it they me us him them")

REPORTING = listed(
    "say tell claim report state announce argue allege assert insist add write note warn explain "
    "admit acknowledge confirm declare maintain contend suggest indicate show demonstrate reveal "
    "find conclude propose hypothesize postulate speculate believe think suppose suspect feel fear "
    "assume estimate predict expect testify complain reply answer respond recall mention imply "
    "accuse charge rumor hear agree observe stress emphasize"
)
ASPECTUAL = listed("start begin continue keep stop cease quit finish avoid")

OPENING_BRACKETS, CLOSING_BRACKETS = listed("( [ { -lrb-"), listed(") ] } -rrb-")
QUOTES = listed("\" ' ` `` '' “ ” ‘ « »")
BREAKS = listed(", ; : -- - – — ... …")

IRREGULAR_PAST = listed(
    "arose arisen ate eaten awoke beaten became began begun bent bit bitten bled blew blown bore "
    "born borne bought bound bred broke broken brought built burnt came caught chose chosen clung "
    "crept dealt did done drank drunk drew drawn drove driven dug fed fell fallen felt fled flew "
    "flown flung forbade forbidden forgave forgiven forgot forgotten fought found froze frozen "
    "gave given went gone got gotten grew grown had heard held hid hidden hung kept knew known "
    "laid lay lain led left lent lit lost made meant met oversaw overseen overcame overtook "
    "overtaken paid ran rang rung rebuilt rode ridden rose risen said sang sung sank sunk sat saw "
    "seen sent shook shaken shone shot shown shrank shrunk slept slid sold sought spent spoke "
    "spoken sprang spun stole stolen stood struck stuck swam swept swore sworn swung taught "
    "thought threw thrown told took taken tore torn understood undertook undertaken underwent "
    "undergone upheld withdrew withdrawn withheld woke woken won wore worn wrote written proven"
)
UNCHANGING_PAST = listed(
    "bet bid broadcast cast cost cut hit hurt let put quit read run set shed shut split spread"
)

_ADJECTIVE_ENDING = re.compile(r".{3,}(?:al|ic|ous|ive|ible|able|less|ful|ular|ary|ish|ern|ed)$")
_ADJECTIVES = listed(
    "big small large little long short high low new old young good bad great strong weak rich poor "
    "black white red green blue hot cold early late public private foreign free fair safe clean "
    "major minor upper lower higher larger smaller better worse male female acute rare open full "
    "human urban rural civil local legal inner outer direct indirect rapid other more less"
)


def is_adverb(word: str) -> bool:
    return word in _ADVERBS or (word.endswith("ly") and word not in _NOUNS_IN_LY)


def looks_adjectival(word: str) -> bool:
    return word in _ADJECTIVES or bool(_ADJECTIVE_ENDING.match(word))


def looks_plural(word: str) -> bool:
    return word.endswith("s") and not word.endswith(("ss", "us", "is", "'s"))


def is_past(word: str) -> bool:
    return word in IRREGULAR_PAST or (word.endswith("ed") and not word.endswith("eed"))
