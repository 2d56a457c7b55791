"""`doc._.quotations`: who said what, worked out from marks, frames and the tree when it is read."""

from spacy.tokens import Doc

from ..annotations.extensions import offer
from ..statements import quoted
from .quotation import COLUMNS, Quotation, find_rows, quotations_of, rows_of
from .voices import voices_of

__all__ = ["COLUMNS", "Quotation", "find_rows", "quotations_of", "rows_of", "voices_of"]

offer("frames", Doc, "quotations", quotations_of)
quoted.voices_of = voices_of
