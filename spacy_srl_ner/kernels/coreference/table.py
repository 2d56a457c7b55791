"""The table of mentions that the decoder reads: its columns, and the values that they take."""

(
    START,  # in words of the batch
    END,
    HEAD,
    GOVERNOR,  # the head's own head, or -1
    SENTENCE,  # in its Doc
    PARAGRAPH,
    QUOTE,  # the number of the direct quotation that it stands in, or -1
    SPEAKER,  # the mention that speaks that quotation, or -1
    KIND,
    FORM,
    SORT,
    NUMBER,
    FUNCTION,
    ROLE,
    FRAME,  # the predicate of that role, or -1
    SENSE,
    NAME_SIZE,  # in words
    NAME_CLASS,
    # Hashes, which are 0 where there is nothing to hash.
    WHOLE,  # the words after the determiner
    CORE,  # those up to the head
    MODIFIERS,  # a bit for each word before the head
    NAME,
    # Mentions that share a value in any of the columns from here on are each other's candidates.
    ANY,
    ACTOR,
    WORD,  # the head, or for a personal pronoun its kind
    ALIAS,  # the head of an apposition or a title
    FIRST_NAME,
    LAST_NAME,
    INITIALS,  # of the name, or the letters of an acronym
) = range(N_COLUMNS := 29)
N_KEYS = N_COLUMNS - ANY

# The pronouns come first.
(
    ME,
    WE,
    YOU,
    HE,
    SHE,
    IT,
    THEY,
    THIS,
    NAMED,
    DEFINITE,
    POINTED,
    POSSESSED,
    INDEFINITE,
    BARE,
    LIST,
    AMOUNT,
) = range(N_KINDS := 16)
PLAIN, POSSESSIVE, REFLEXIVE = range(N_FORMS := 3)
UNKNOWN, PERSON, MALE, FEMALE, GROUP, PLACE, TIME, THING = range(N_SORTS := 8)
SINGULAR, PLURAL = 1, 2
SUBJECT, PASSIVE_SUBJECT = 1, 2  # of the functions
N_NUMBERS, N_FUNCTIONS, N_ROLES = 3, 8, 6
NO_CLASS, OF_PERSON, OF_GROUP, OF_PLACE, OF_OTHER = range(N_NAME_CLASSES := 5)
