"""XML as a stream. No entity is expanded, no default is filled in, and no link is followed."""

import re
from typing import Any
from xml.sax import ContentHandler, SAXParseException

from defusedxml import DefusedXmlException
from defusedxml.expatreader import DefusedExpatParser

from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import MAX_DEPTH, TOO_DEEP

_ENCODING = re.compile(r"""<\?xml[^>]*encoding=["']([\w.-]{1,30})""")


class XmlReader(ContentHandler):
    """A subclass gets tags in lower case and without a namespace, and an element's own text at its end."""

    def __init__(self, content: Content) -> None:
        self.origin = content.origin
        self.tags: list[str] = []  # of the open elements
        self._content = content
        self._parser = _Parser()
        self._texts: list[list[str]] = []
        self._skipped_lines = 0

    @property
    def line(self) -> int:
        return int(self._parser.getLineNumber()) + self._skipped_lines

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str, text: str) -> None:
        raise NotImplementedError

    def read(self) -> None:
        text = self._content.text
        declared = _ENCODING.match(text.start())
        self._parser.setContentHandler(self)
        has_begun = False
        try:
            for chunk in text.chunks(
                declared[1] if declared and not declared[1].upper().startswith("UTF") else None
            ):
                body = chunk if has_begun else chunk.lstrip()
                self._skipped_lines += chunk.count("\n", 0, len(chunk) - len(body))
                has_begun = has_begun or bool(body)
                self._parser.feed(body)
            self._parser.close()
        except DefusedXmlException:
            cause = "it declares an XML entity or attribute, or refers to another file; remove its DOCTYPE"
            raise self.origin.error(cause) from None
        except SAXParseException as error:
            line = (error.getLineNumber() or 1) + self._skipped_lines
            raise self.origin.error(f"the XML is damaged: {error.getMessage()}", line) from None

    def startElement(self, name: str, attrs: Any) -> None:
        if len(self.tags) == MAX_DEPTH:
            raise self.origin.error(TOO_DEEP, self.line)
        tag = name.rpartition(":")[2].lower()
        self.start(tag, {key.lower(): value for key, value in attrs.items()} if attrs else {})
        self.tags.append(tag)
        self._texts.append([])

    def characters(self, content: str) -> None:
        pieces = self._texts[-1]
        if pieces or not content.isspace():
            pieces.append(content)

    def endElement(self, name: str) -> None:
        self.end(self.tags.pop(), "".join(self._texts.pop()).strip())


class _Parser(DefusedExpatParser):
    def reset(self) -> None:
        super().reset()
        self._parser.buffer_text = True
        self._parser.AttlistDeclHandler = self._refuse  # a default would be copied into every element

    def _refuse(self, *_: object) -> None:
        raise DefusedXmlException
