"""MathML and TeX on one line, with the signs that keep their meaning: 2×10^5, (a+b)/2."""

import html
import re
import unicodedata
from collections.abc import Callable
from typing import Any

from .superscripts import END_OF_RAISED, RAISED_IN_FORMULA, grouped

_TOKENS = frozenset({"mi", "mn", "mo", "mtext", "ms", "ci", "cn", "csymbol"})
_UNSEEN = frozenset({"annotation", "annotation-xml", "mphantom", "none", "mprescripts"})
# Function application and the unseen times, comma and plus.
_UNSEEN_OPERATORS = str.maketrans({"\u2061": " ", "\u2062": "\x06", "\u2063": ",", "\u2064": " "})
_SEAM = re.compile(r"(?<=\d)\x06+(?=\d)")
_ACCENTS = {
    **dict.fromkeys("¯‾_―", "\u0304"),
    **dict.fromkeys("^ˆ⌢", "\u0302"),
    **dict.fromkeys("~˜∼", "\u0303"),
    **{"˙": "\u0307", ".": "\u0307", "¨": "\u0308", "→": "\u20d7"},
}
_OPERATORS = {"plus": "+", "minus": "−", "times": "×", "divide": "/", "power": "^", "eq": "="}
_OPERATORS |= {"lt": "<", "gt": ">", "leq": "≤", "geq": "≥", "neq": "≠", "approx": "≈"}
_STYLED_LETTER = re.compile("[\U0001d400-\U0001d7ff]")
_TEX_BODY = re.compile(r"\\begin\{document\}(.*?)(?:\\end\{document\}|\Z)", re.DOTALL)
_TEX_WRAPPING = re.compile(
    r"(?<!\\)(?:\$|\\[\[\]()]|%.*)|\\(?:begin|end)\{(?:equation|displaymath|math)\*?\}"
    r"|\\(?:label|tag)\{[^{}]*\}|\\(?:varvec|ensuremath|bm|nonumber)\b"
)
_TEX_RAISED = re.compile(r"\\text(super|sub)script\b")


def mathml_text(math: Any) -> str:
    """Powers stay marked for `superscripts.lowered`, since they may belong to a name outside."""
    text = _SEAM.sub("×", _text(math)).replace("\x06", "")
    return _STYLED_LETTER.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text).strip()


def tex_text(tex: str) -> str:
    """TeX that cannot be parsed stays as it is, less any document round it."""
    from latex2mathml.converter import convert_to_element

    body = _TEX_WRAPPING.sub("", found[1] if (found := _TEX_BODY.search(tex)) else tex).strip()
    body = _TEX_RAISED.sub(lambda found: "{}^" if found[1] == "super" else "{}_", body)
    try:
        math = convert_to_element(body)
    except Exception:  # its errors share no base class
        return body
    for element in math.iter():
        # It spells characters as references, so a bare "&" only aligns columns.
        text = " " if element.text == "&" else html.unescape(element.text or "")
        element.text = text.removeprefix("\\") + " " * (text.startswith("\\") and len(text) > 1)
    return mathml_text(math)


def local_name(element: Any) -> str:
    """Without its namespace or prefix. A comment has none."""
    return element.tag.rpartition("}")[2].rpartition(":")[2] if isinstance(element.tag, str) else ""


def _text(element: Any) -> str:
    name = local_name(element)
    if not name or name in _UNSEEN:
        return ""
    if name in _TOKENS:
        text = "".join(element.itertext()).replace("\xa0", " ").translate(_UNSEEN_OPERATORS)
        if name == "mi" and text.strip() in _FUNCTIONS:
            return f"{text.strip()} "
        return text if name == "mtext" or text == " " else text.strip()
    children = [child for child in element if local_name(child)]
    parts = []
    for child in children:  # a loop, since a comprehension would double the depth of the calls
        parts.append(_text(child))  # noqa: PERF401
    if name in _LAYOUTS and len(parts) >= _LAYOUTS[name][0]:
        return _LAYOUTS[name][1](*(part.strip() for part in parts[: _LAYOUTS[name][0]]))
    if name in _CONTAINERS:
        return _CONTAINERS[name](element, parts)
    return _row(children, parts) if children else (element.text or "").strip()


def _row(children: list[Any], parts: list[str]) -> str:
    """A fraction or a root stands apart from what it multiplies."""
    text, was_compound = "", False
    for child, part in zip(children, parts, strict=True):
        while local_name(child) in ("mrow", "mstyle") and len(child) == 1:
            child = child[0]
        is_compound = local_name(child) in ("mfrac", "msqrt", "mroot", "mtable")
        if (is_compound or was_compound) and _is_operand(text[-1:]) and _is_operand(part[:1]):
            text += " "
        if local_name(child) == "mfrac" and text.endswith("/"):
            part = f"({part})"
        if part[:1] == "(" and text.rstrip().endswith(_FUNCTIONS):
            text = text.rstrip()
        text, was_compound = text + part, is_compound
    return text


def _is_operand(character: str) -> bool:
    return character.isalnum() or character in ("√", END_OF_RAISED)


def _raised(base: str, power: str) -> str:
    is_sum = re.search(r".[-+−=/×]", base.partition(RAISED_IN_FORMULA)[0]) and base[-1] not in ")]|"
    if is_sum or base.endswith(END_OF_RAISED):
        base = f"({base})"
    return f"{base}{RAISED_IN_FORMULA}{power}{END_OF_RAISED}"


def _lowered(base: str, index: str) -> str:
    """As in "CO2" and "IC50", unless that would make one number or word of two."""
    is_glued = index[:1].isdigit() and not base[-1:].isdigit() and grouped(index) == index
    return base + index if is_glued or not index else f"{base}_{grouped(index)}"


def _over(base: str, mark: str) -> str:
    return base + _ACCENTS[mark] if mark in _ACCENTS else _raised(base, mark)


def _fraction(element: Any, parts: list[str]) -> str:
    if re.fullmatch(r"0\D*", element.get("linethickness", "")):  # a binomial coefficient
        return ", ".join(parts)
    return "/".join(_term(part.strip()) for part in parts)


def _term(text: str) -> str:
    """Only a number or a name needs no brackets below the line: 1/(2n)."""
    return f"({text})" if re.fullmatch(r"[\d.]+[^\W\d_]\w*", text) else grouped(text)


def _fenced(element: Any, parts: list[str]) -> str:
    marks = "".join(element.get("separators", ",").split())
    inner = "".join(
        marks[min(i - 1, len(marks) - 1) :][:1] * bool(i) + part for i, part in enumerate(parts)
    )
    return f"{element.get('open', '(')}{inner}{element.get('close', ')')}"


def _scripts(element: Any, parts: list[str]) -> str:
    """Pairs of an index and a power after the base, and then those before it, as in "18F"."""
    names = [local_name(child) for child in element if local_name(child)]
    split = names.index("mprescripts") if "mprescripts" in names else len(names)
    text, after = "".join(parts[:1]), parts[1:split]
    for index, power in zip(after[::2], after[1::2], strict=False):
        text = _raised(_lowered(text, index), power)
    return ",".join(filter(None, reversed(parts[split + 1 :]))) + text


def _applied(element: Any, parts: list[str]) -> str:
    """Content MathML names its operator first."""
    operator = next(filter(None, map(local_name, element)), "")
    if operator not in _OPERATORS:
        return f"{''.join(parts[:1]) or operator}({', '.join(parts[1:])})"
    operands = map(grouped, parts[1:])
    return _OPERATORS[operator] * (len(parts) == 2) + _OPERATORS[operator].join(operands)


_FUNCTIONS = ("log", "ln", "exp", "sin", "cos", "tan", "min", "max", "lim")
# Each with its number of children.
_LAYOUTS: dict[str, tuple[int, Callable[..., str]]] = {
    "msup": (2, _raised),
    "msub": (2, _lowered),
    "msubsup": (3, lambda base, index, power: _raised(_lowered(base, index), power)),
    "mover": (2, _over),
    "munder": (2, lambda base, mark: base if mark in _ACCENTS else _lowered(base, mark) + " "),
    "munderover": (3, lambda base, low, high: f"{base}_{grouped(low)}^{grouped(high)} "),
    "mroot": (2, lambda base, degree: f"{grouped(base)}^(1/{grouped(degree)})"),
    "semantics": (1, str),
    "maction": (1, str),
}
_CONTAINERS: dict[str, Callable[[Any, list[str]], str]] = {
    "mfrac": _fraction,
    "msqrt": lambda _, parts: f"√{_term(''.join(parts).strip())}",
    "mfenced": _fenced,
    "mmultiscripts": _scripts,
    "mtable": lambda _, parts: "; ".join(filter(None, map(str.strip, parts))),
    "mtr": lambda _, parts: " ".join(parts),
    "mlabeledtr": lambda _, parts: " ".join(parts[1:]),
    "mspace": lambda element, _: " " * (not element.get("width", "").startswith(("-", "neg"))),
    "apply": _applied,
}
