"""XML as people save it, read without entities or the network."""

import re
from pathlib import Path

from lxml import etree

from drivers.errors import InputError
from drivers.files.text import decode, marked_encoding

Element = etree._Element


def parse_xml(path: Path, data: bytes) -> tuple[Element, list[str]]:
    warning = None
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    # An editor that saves in another encoding leaves the declaration as it was.
    if marked_encoding(data) or not declared or declared[1].lower().startswith(b"utf"):
        text, warning = decode(data)
        data = re.sub(r"^\s*<\?xml[^>]*\?>", "", text).encode()
    if b"<!DOCTYPE" in data:
        raise InputError(f"{path}: has a DOCTYPE, which could hide entities. Remove it")
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, huge_tree=True)
    try:
        return etree.fromstring(data, parser), [warning] if warning else []
    except etree.XMLSyntaxError as error:
        raise InputError(f"{path}: is not well-formed XML: {error.msg}") from error
