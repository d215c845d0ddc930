"""Pieces of a self-contained page of HTML. Every text that goes in is escaped."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from PIL import Image

_STYLE = """
:root { color-scheme: light }
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2127; background: #fff; max-width: 62rem;
       margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.7rem }
h2 { font-size: 1.25rem; margin-top: 2.5rem; border-bottom: 1px solid #d5d9de }
.table { overflow-x: auto }
.wide { white-space: nowrap }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: .92rem }
th, td { text-align: left; padding: .2rem 1.2rem .2rem 0; border-bottom: 1px solid #e8eaed }
td.fail { color: #b3261e; font-weight: bold }
aside { background: #fff4e0; border-left: 4px solid #b26a00; margin: .6rem 0; padding: .5rem 1rem }
figure { margin: 1.5rem 0 }
img { max-width: 100% }
figcaption { color: #525a64; font-size: .92rem }
pre { background: #f4f5f7; padding: 1rem; overflow-x: auto }
"""


def element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def warning(text: str) -> str:
    return f'<aside>{element("strong", "Warning:")} {escape(text)}</aside>'


def table(rows: Sequence[Sequence[str]], wraps: bool = True) -> str:
    """The first row is the heading."""
    def cell(text: str) -> str:
        is_failure = text == "FAIL" or text.split(":")[0] == "failed"
        return f'<td class="fail">{escape(text)}</td>' if is_failure else element("td", text)

    lines = ["".join(element("th", text) for text in rows[0]),
             *("".join(map(cell, row)) for row in rows[1:])]
    body = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="table{"" if wraps else " wide"}"><table>{body}</table></div>'


def picture(path: Path, caption: str) -> str:
    """Shown at 100 pixels an inch, so that the letters of all figures have one size."""
    with Image.open(path) as image:
        width = round(100 * image.width / image.info.get("dpi", [100])[0])
    source = f"data:image/{path.suffix[1:]};base64,{base64.b64encode(path.read_bytes()).decode()}"
    return (f'<figure><img alt="{escape(caption)}" width="{width}" src="{source}">'
            f'{element("figcaption", caption)}</figure>')


def document(title: str, body: Iterable[str]) -> str:
    return "\n".join([
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        element("title", title), f"<style>{_STYLE}</style>\n</head>\n<body>",
        element("h1", title), *body, "</body>\n</html>\n"])
