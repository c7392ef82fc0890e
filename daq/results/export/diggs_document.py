"""The frame of a DIGGS 3 document: its project, its holes, and tables of values."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import count
from typing import Any, NamedTuple

from lxml import etree

from drivers.files.readers.diggs_xml import OWN_CODES
from drivers.files.xml import Element

_SPACES = {
    None: "http://diggsml.org/schemas/3",
    "gml": "http://www.opengis.net/gml/3.2",
    "glr": "http://www.opengis.net/gml/3.3/lr",
    "xlink": "http://www.w3.org/1999/xlink",
}
_DICTIONARIES = "https://diggsml.org/def/codes/DIGGS/0.1"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ORDER = ("documentInformation", "project", "samplingFeature", "measurement", "constructionActivity")
_NULL = "-9999"


class DiggsColumn(NamedTuple):
    dictionary: str
    """The DIGGS dictionary that has `code`, or nothing for a code of our own."""
    code: str
    unit: str
    values: Sequence[float | None]


def _name(name: str) -> str:
    prefix, _, local = name.rpartition(":")
    return f"{{{_SPACES[prefix or None]}}}{local}"


def numbers(values: Iterable[float | None], null: str = "NaN", between: str = " ") -> str:
    return between.join(null if value is None or value != value else f"{value:z.12g}" for value in values)


class DiggsDocument:
    def __init__(self, project: str) -> None:
        self._ids = count(1)
        self.root = etree.Element(_name("Diggs"), {_name("gml:id"): "pilewatch"}, nsmap=_SPACES)
        information = self.add(self.root, "documentInformation/DocumentInformation*")
        self.add(information, "creationDate", datetime.now(UTC).isoformat(timespec="seconds"))
        self.add(information, "sourceSoftware/SoftwareApplication*/gml:name", "Pilewatch")
        self._project = self.add(self.root, "project/Project*")
        self.add(self._project, "gml:name", project)

    def add(self, parent: Element, path: str, text: str | None = None, **attributes: str) -> Element:
        """Makes each element along `path`, with an id where it ends in *, and returns the last."""
        for step in path.split("/"):
            parent = etree.SubElement(parent, _name(step.rstrip("*")))
            if step.endswith("*"):
                parent.set(_name("gml:id"), f"{step.rstrip('*').rpartition(':')[2]}-{next(self._ids)}")
        parent.text = text and _NOT_XML.sub("\ufffd", text)
        parent.attrib.update(attributes)
        return parent

    @staticmethod
    def link(element: Element) -> str:
        return f"#{element.get(_name('gml:id'))}"

    def refer(self, parent: Element, tag: str, target: Element) -> None:
        self.add(parent, tag).set(_name("xlink:href"), self.link(target))

    def hole(
        self,
        tag: str,
        name: str,
        place: tuple[float, float] | None,
        depth: float,
        notes: Sequence[str],
        facts: Mapping[str, Any],
    ) -> tuple[Element, Element]:
        """The feature, and the system in which its depths are given. Places are in the site's own metres."""
        add, hole = self.add, self.add(self.root, f"samplingFeature/{tag}*")
        add(hole, "gml:name", name)
        for note in notes:
            add(hole, "remark/Remark/content", note)
        self.refer(hole, "projectRef", self._project)
        for key, value in facts.items():
            parameter = add(hole, "otherSamplingFeatureProperty/Parameter")
            add(parameter, "parameterName", key, codeSpace=OWN_CODES)
            add(parameter, "parameterValue", json.dumps(value))
        x, y = place or (None, None)
        add(add(hole, "referencePoint/PointLocation*", srsDimension="3"), "gml:pos", numbers([x, y, 0]))
        line = add(hole, "centerLine/LinearExtent*", srsDimension="3")
        add(line, "gml:posList", numbers([x, y, 0, x, y, -depth]))
        system = add(hole, "linearReferencing/LinearSpatialReferenceSystem*")
        add(system, "gml:identifier", self.link(system)[1:], codeSpace=OWN_CODES)
        self.refer(system, "glr:linearElement", line)
        method = add(system, "glr:lrm/glr:LinearReferencingMethod*")
        for key, value in (("name", "depth"), ("type", "absolute"), ("units", "m")):
            add(method, f"glr:{key}", value)
        add(hole, "totalMeasuredDepth", numbers([depth]), uom="m")
        return hole, system

    def work(self, path: str, hole: Element) -> Element:
        """A measurement or an activity at a hole."""
        work = self.add(self.root, path)
        self.add(work, "investigationTarget", "Deep Foundation")
        self.refer(work, "projectRef", self._project)
        self.refer(work, "samplingFeatureRef", hole)
        return work

    def table(self, parent: Element, columns: Sequence[DiggsColumn]) -> None:
        results = self.add(parent, "ResultSet")
        properties = self.add(results, "parameters/PropertyParameters*/properties")
        for index, column in enumerate(columns, 1):
            item = self.add(properties, "Property*", index=str(index))
            self.add(item, "typeData", "double" if column.unit else "integer")
            space = f"{_DICTIONARIES}/{column.dictionary}_properties.xml" if column.dictionary else OWN_CODES
            self.add(item, "propertyClass", column.code.replace("_", " "), codeSpace=f"{space}#{column.code}")
            if column.unit:
                self.add(item, "uom", column.unit)
            self.add(item, "nullValue", _NULL, reason="missing")
        rows = (numbers(row, _NULL, ",") for row in zip(*(column.values for column in columns), strict=True))
        self.add(results, "dataValues", "\n".join(rows), cs=",", ts=" ", decimal=".")

    def as_bytes(self) -> bytes:
        self.root[:] = sorted(self.root, key=lambda part: _ORDER.index(etree.QName(part).localname))
        return etree.tostring(self.root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
