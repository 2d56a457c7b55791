"""What a writer can make of a clause."""

from .negation import NO_CUES, Cues
from .value import Value

REPORTED, DENIED, CONDITIONAL = "reported", "denied", "conditional"
QUESTIONED, INTENDED, HEDGED = "questioned", "intended", "hedged"
REQUIRED, PERMITTED, FORBIDDEN, OPTIONAL = "required", "permitted", "forbidden", "optional"
# These hold for all that lies within them: "If he says that ..." reports nothing.
UNASSERTED = (DENIED, CONDITIONAL, QUESTIONED)
DUTIES = (REQUIRED, PERMITTED, FORBIDDEN, OPTIONAL)


class Stance(Value, frozen=True):
    cues: Cues = NO_CUES
    modal: range | None = None
    context: str | None = None
    governor: int | None = None  # the word that gives the context
    source: int | None = None  # the head of the phrase that says so
    is_open: bool = False  # left undecided in a way that no context names, as by "will"

    @property
    def is_asserted(self) -> bool:
        return self.context is None and not self.is_open

    def within(self, context: str, governor: int | None, source: int | None = None) -> "Stance":
        """The nearer context wins, unless this one takes the assertion away."""
        source = self.source if source is None else source
        if self.context in UNASSERTED and context not in UNASSERTED:
            return Stance(self.cues, self.modal, self.context, self.governor, source, self.is_open)
        return Stance(self.cues, self.modal, context, governor, source, self.is_open)

    def for_a_clause(self) -> "Stance":
        """What a finite clause inside this one keeps of it."""
        return Stance(NO_CUES, None, self.context, self.governor, self.source, not self.is_asserted)

    def presupposed(self) -> "Stance":
        """What is taken for granted stays so under a negation, a wish or a question. It is still
        only as good as the word of whoever speaks."""
        if self.source is None and self.context != REPORTED:
            return ASSERTED
        governor = self.governor if self.context == REPORTED else None
        return Stance(NO_CUES, None, REPORTED, governor, self.source)


ASSERTED = Stance()
