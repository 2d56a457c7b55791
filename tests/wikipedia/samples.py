"""Invented pages."""

from urllib.parse import quote

from spacy_srl_ner.wikipedia.pages import read_pages


def link(title, text=None, prefix="/wiki/"):
    return f'<a href="{prefix}{quote(title.replace(" ", "_"))}">{text or title}</a>'


def bullets(*items):
    return "<ul>" + "".join(f"<li>{item}</li>" for item in items) + "</ul>"


def page_of(folder, html, name="1.html"):
    (folder / name).write_text(html, encoding="utf-8")
    return next(read_pages(folder / name))


def write_site(folder):
    """Pages of uniform lists, and seeds for them. Only its list tells what each odd one is."""
    seeds = {}
    folder.mkdir()
    for number in range(12):
        label, word, odd = [("PERSON", "Smith", "Zorblat"), ("LOCATION", "Bay", "Quux")][number % 2]
        titles = [f"N{number}x{i} {word}" for i in range(6)]
        seeds |= dict.fromkeys(titles, label)
        # Seeds without the telling word make the model lean on the edges.
        titles[2:2] = [f"Plain{number}"]
        seeds[f"Plain{number}"] = label
        titles[5:5] = [f"{odd}{number}"]
        (folder / f"{number}.html").write_text(bullets(*map(link, titles)), encoding="utf-8")
    return seeds
