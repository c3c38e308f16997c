"""A lesson as one HTML file that needs no network and runs no script. Its answers are folded."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterable
from html import escape
from itertools import groupby

from explorer.model.colours import LIGHT
from explorer.model.formatting import NOTHING
from explorer.model.lessons import Lesson
from explorer.model.markup import Span, spans_of
from explorer.shell.facts import Fact, facts_of
from explorer.shell.figure import Figure
from explorer.shell.sheets import Sheet
from explorer.theme import theme
from explorer.widgets.plot import Plot
from explorer.widgets.typeset import INK, SIZE, svg_if_any

_PHONE = 390
"""The width of the pictures that a narrow screen gets, before the theme's scale."""
_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title}</title>
<style>:root {{ {colours} }}{style}</style>
</head>
<body>
<h1>{title}</h1>
{steps}
</body>
</html>
"""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { max-width: 58rem; margin: 0 auto; padding: 1rem 1rem 4rem; overflow-wrap: anywhere;
  font: 1.06rem/1.55 system-ui, sans-serif; color: var(--ink); background: var(--paper); }
h1 { line-height: 1.2; }
h2 { margin: 0; font-size: .9rem; color: var(--muted); }
section { border-top: 1px solid var(--rule); margin-top: 2rem; padding-top: 1rem; }
p { margin: .4rem 0 .8rem; }
.question { color: var(--target); font-weight: 500; }
.inline { max-width: 100%; }
.whole { white-space: nowrap; }
.displayed { display: block; margin: .4em 0; text-align: center; overflow-x: auto; }
.sheet { display: flex; flex-wrap: wrap; gap: .5rem 1.2rem; align-items: flex-start; }
figure { flex: 3 1 30rem; min-width: 0; margin: 0; break-inside: avoid; }
figure img { display: block; width: 100%; height: auto; }
.cards { flex: 0 1 16rem; max-width: 100%; height: auto; }
.facts { display: flex; flex-wrap: wrap; gap: .1rem 1.4rem; align-items: baseline;
  font-size: .92em; }
.facts > span { max-width: 100%; }
.facts small { color: var(--muted); }
ol { flex: 2 1 20rem; min-width: 0; margin: 0; padding-left: 1.8rem; box-sizing: border-box; }
li { padding: .2rem .4rem; border-radius: .4rem; }
li::marker { color: var(--muted); font-size: .85em; font-weight: 700; }
li[aria-current] { background: #f1e4d6; }
details { margin-top: 1rem; }
summary { cursor: pointer; padding: .55rem .9rem; border-radius: .4rem; font-weight: 600;
  color: var(--target); background: var(--panel); }
"""


def as_html(lesson: Lesson, sheets: Iterable[Sheet]) -> bytes:
    steps = (
        f'<section id="step-{number}">\n<h2>{number} / {len(lesson.steps)}</h2>\n'
        f"{''.join(map(_sheet, group))}</section>"
        for number, group in groupby(sheets, lambda sheet: sheet.number)
    )
    colours = " ".join(f"--{name}: {code};" for name, code in LIGHT.items())
    page = _PAGE.format(
        policy=_POLICY,
        title=escape(lesson.title),
        colours=colours,
        style=_STYLE,
        steps="\n".join(steps),
    )
    return page.encode(errors="replace")


def _sheet(sheet: Sheet) -> str:
    step = sheet.step
    picture = f'<div class="sheet">\n{_figure(sheet)}\n{_beside(sheet)}</div>\n'
    if sheet.is_answer:
        return f"<details><summary>Answer</summary>\n{_paragraph(step.answer)}{picture}</details>\n"
    return _paragraph(step.caption) + _paragraph(step.question, ' class="question"') + picture


def _paragraph(text: str, attributes: str = "") -> str:
    return f"<p{attributes}>{_prose(text)}</p>\n" if text else ""


def _prose(text: str) -> str:
    """A formula keeps the punctuation that follows it."""
    html = "".join(_span(span) for span in spans_of(text))
    formula = r'<svg class="inline"(?:(?!</svg>).)*</svg>[.,:;?!)]+'
    return re.sub(formula, r'<span class="whole">\g<0></span>', html)


def _span(span: Span) -> str:
    if span.kind == "words" or not (svg := _formula(span.text, span.kind == "inline")):
        return escape(span.as_typed)
    return svg if span.kind == "inline" else f'<span class="displayed">{svg}</span>'


def _formula(latex: str, inline: bool) -> str:
    """As outlines, in the size and the colour of the text around it, and on its baseline."""
    found = re.fullmatch(
        r'<svg [^>]*viewBox="([-\d.e ]+)"[^>]*>(.*)', svg_if_any(latex, inline), re.S
    )
    if not found:
        return ""
    _, top, width, height = (1.12 * float(number) / SIZE for number in found[1].split())
    style = f"width:{width:.2f}em;height:{height:.2f}em;vertical-align:{-top - height:.2f}em"
    if not inline:  # it shrinks somewhat to fit a phone, and past that it scrolls
        style = f"width:clamp({0.65 * width:.2f}em,100%,{width:.2f}em)"
    kind = ' class="inline"' * inline
    head = (
        f'<svg{kind} role="img" aria-label="{escape(latex)}" viewBox="{found[1]}" style="{style}">'
    )
    return head + found[2].replace(INK, "currentColor")


def _figure(sheet: Sheet) -> str:
    """The words above it and the figures under it are text."""
    scene, strip = sheet.scene, sheet.scene.page.focusing.key_figures.strip
    parts = [part for part in scene.layout.figure_parts() if part is not strip]
    wide, narrow = Figure(parts), Figure(parts, width=theme.px(_PHONE))
    words = " ".join(part.accessibleDescription() for part in parts if isinstance(part, Plot))
    facts = "".join(map(_fact, facts_of(scene)))
    results = _key_figures(sheet) if strip.isVisible() else ""
    return (
        f'<figure>\n<div class="facts">{facts}</div>\n<picture>'
        f'<source media="(max-width: 560px)" {_image(narrow, "srcset")}>'
        f'<img alt="{escape(words)}" {_image(wide)}></picture>\n'
        f'<figcaption class="facts">{results}</figcaption></figure>'
    )


def _image(figure: Figure, attribute: str = "src") -> str:
    content, size = base64.b64encode(figure.svg()).decode(), figure.size
    room = f'width="{size.width()}" height="{size.height()}"'
    return f'{room} {attribute}="data:image/svg+xml;base64,{content}"'


def _fact(fact: Fact) -> str:
    value = _formula(fact.latex, True) or escape(fact.text)
    return f'<span><b style="color:var(--{fact.colour})">{escape(fact.name)}</b> {value}</span>'


def _key_figures(sheet: Sheet) -> str:
    strip = sheet.scene.page.focusing.key_figures.strip
    items = [_fact(Fact(strip.badge[0], "", colour=strip.badge[1]))] if strip.badge else []
    for name, value, *others in (map(escape, figure) for figure in strip.figures):
        aside = " ".join(others) if others and others[-1] not in ("", NOTHING) else ""
        items.append(f"<span>{name} <b>{value}</b> <small>{aside}</small></span>")
    return "".join(items) + f"<span>{escape(strip.warning)}</span>" * bool(strip.warning)


def _beside(sheet: Sheet) -> str:
    """The working, or else the cards that the step has open."""
    if sheet.working:
        lines = (
            f"<li{' aria-current=step' * lit}>{_prose(text)}</li>" for text, lit in sheet.working
        )
        return f"<ol>{''.join(lines)}</ol>\n"
    if not (cards := sheet.scene.layout.card_parts()):
        return ""
    words = " ".join(part.accessibleDescription() or part.property("text") or "" for part in cards)
    return f'<img class="cards" alt="{escape(words)}" {_image(Figure(cards))}>\n'
