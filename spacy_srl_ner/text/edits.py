"""A text under successive edits, which remembers where each character came from."""

from collections.abc import Iterable

import numpy as np

# Replace the characters [start, end) by a string.
Edit = tuple[int, int, str]

BREAK = "\u2029"  # white space that ends a sentence: Unicode's paragraph separator


class Edited:
    """`text` as it now stands. Once it differs from the original, `origins` holds the start and end
    in the original of each character: for a replacement, those of all that it replaced."""

    def __init__(self, text: str):
        self.text = text
        self.origins: np.ndarray | None = None
        self.replaced: list[int] = []  # where in the original a replacement stands
        self.was_searched = False  # for debris, which is slow

    def copy(self) -> "Edited":
        other = Edited(self.text)
        other.origins, other.replaced = self.origins, self.replaced.copy()
        return other

    def apply(self, edits: Iterable[Edit]) -> None:
        """Of edits that overlap, the one that starts first and is longest counts."""
        ordered = sorted(edits, key=lambda edit: (edit[0], -edit[1]))
        if not ordered:
            return
        text, origins = self.text, self.origins
        if origins is None:
            origins = np.arange(len(text)) + np.array([[0], [1]])
        parts, places, done = [], [], 0
        for start, end, new in ordered:
            if start < done:
                continue
            parts += [text[done:start], new]
            places.append(origins[:, done:start])
            if new:
                self.replaced.append(origins[0, start])
                places += [np.array([[origins[0, start]], [origins[1, end - 1]]])] * len(new)
            done = end
        self.text = "".join(parts) + text[done:]
        self.origins = np.concatenate([*places, origins[:, done:]], axis=1)
