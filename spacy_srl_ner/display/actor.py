"""One actor's page: what they do, what is done to them and what they say, with the sentences."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from html import escape

from ..annotations.texts import Text
from ..quotations import rows_of
from ..statements import labelled_rows
from ..statements.found import ATTRIBUTE
from .edges import AFFIRMED, MOST_SENTENCES, Mention, Row, actor_of, mention_of
from .graph import PREFIXES, evidence

DOES, UNDERGOES, IS, SAYS = "does", "undergoes", "is", "says"
_HEADINGS = {
    DOES: "What they do",
    UNDERGOES: "What is done to them",
    IS: "What they are",
    SAYS: "What they say",
}
_MOST_PARTNERS = 3
_MOST_QUOTATIONS = 200  # for each verb of saying


@dataclass
class _Deed:
    """The statements of one sense and stance, or the quotations of one cue."""

    count: int = 0
    partners: Counter[str] = field(default_factory=Counter)
    examples: list[Mention] = field(default_factory=list)


def check_actor(actor: str) -> str:
    if not isinstance(actor, str) or not actor.strip():
        raise ValueError('An actor is a name, such as "Maria Lopez" or "Lopez".')
    return " ".join(actor.split())


def rows_about(text: Text, actor: str, title: str | None = None) -> list[Row]:
    """Statements and quotations, as JSON data that a worker can send."""
    title = text.doc.user_data.get("title") if title is None else title
    rows = [*labelled_rows(text, ()), *rows_of(text)]
    return [{**row, "title": title} for row in rows if any(_parts(row, actor))]


def draw_actor(rows: Iterable[Row], actor: str, colors: Mapping[str, str], most: int) -> str:
    """`most` is the number of entries under each heading."""
    deeds: dict[str, defaultdict[tuple[str, str], _Deed]] = {
        key: defaultdict(_Deed) for key in _HEADINGS
    }
    names: Counter[str] = Counter()
    for row in rows:
        for heading, name, partner in _parts(row, actor):
            mention = _quotation(row) if heading == SAYS else mention_of(row, row["title"])
            deed = deeds[heading][mention.sense, mention.stance]
            deed.count += 1
            deed.partners.update(filter(None, [partner]))
            if len(deed.examples) < (_MOST_QUOTATIONS if heading == SAYS else MOST_SENTENCES):
                deed.examples.append(mention)
            names[name] += 1
    listed = ", ".join(f"{name} ×{count:,}" for name, count in names.most_common(most))
    about = f"Counted under: {listed}. Choose a line for its sentences. A ? marks what is open."
    about = about if names else "No statement or quotation has this name."
    return (
        f'<div class="srl-doc tex2jax_ignore mathjax_ignore">\n'
        f'<div class="srl-title">{escape(actor)}</div>\n'
        f'<div class="srl-sentence">{escape(about)}</div>\n'
        + "".join(_section(heading, own, colors, most) for heading, own in deeds.items() if own)
        + "</div>\n"
    )


def _parts(row: Row, actor: str) -> Iterator[tuple[str, str, str | None]]:
    """Each heading that the row goes under, with the actor's name there and the other side's."""
    if "speaker" in row:
        sides = [(SAYS, "speaker", "")]
    elif row["kind"] == ATTRIBUTE:
        sides = [(IS, "agent", "patient")] if row["agent"] else [(IS, "patient", "")]
    else:
        sides = [(DOES, "agent", "patient"), (UNDERGOES, "patient", "agent")]
    for heading, side, other in sides:
        name = actor_of(row, side, pronouns=True)
        if name and f" {name}".casefold().endswith(f" {actor}".casefold()):
            yield heading, name, actor_of(row, other) if other else None


def _quotation(row: Row) -> Mention:
    content = f"“{row['content']}”" if row["is_direct"] else row["content"]
    notes = ", ".join(str(note) for note in (row["kind"], row["title"]) if note is not None)
    cue = (row["cue"] or "no verb of saying").lower()
    return Mention("", cue, "", AFFIRMED, ("", ""), content, (), notes)


def _section(
    heading: str, deeds: Mapping[tuple[str, str], _Deed], colors: Mapping[str, str], most: int
) -> str:
    ranked = sorted(deeds.items(), key=lambda item: (-item[1].count, item[0]))
    parts = []
    for (sense, stance), deed in ranked[:most]:
        summary = f"{PREFIXES[stance]}{sense} ×{deed.count:,}"
        if partners := [name for name, _ in deed.partners.most_common(_MOST_PARTNERS)]:
            summary += f" {'←' if heading == UNDERGOES else '→'} {', '.join(partners)}"
        parts.append(evidence(summary, stance, deed.examples, deed.count, colors))
    if rest := sum(deed.count for _, deed in ranked[most:]):
        parts.append(f'<div class="srl-evidence"><small>and {rest:,} rarer ones</small></div>\n')
    total = sum(deed.count for deed in deeds.values())
    return (
        f'<section class="srl-{heading}"><div class="srl-title">{_HEADINGS[heading]}: {total:,}'
        f"</div>\n{''.join(parts)}</section>\n"
    )
