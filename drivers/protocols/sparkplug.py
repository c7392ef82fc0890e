"""Sparkplug B: metrics by name in a protocol buffer, each sent when it changes."""

from functools import cache
from math import inf, nan
from typing import Any

from drivers.protocols.decoder import Decoder, Frame, WireLayout

NEEDS_EXTRA = 'format "sparkplug" needs protobuf: in the project\'s folder, run pip install ".[sparkplug]"'
# The fields that are read, by their numbers in the Sparkplug 3.0 specification. Others are skipped.
_FIELDS = {
    "Payload": {"timestamp": (1, "uint64"), "metrics": (2, "Metric"), "seq": (3, "uint64")},
    "Metric": {"name": (1, "string"), "alias": (2, "uint64"), "datatype": (4, "uint32")}
    | {"is_historical": (5, "bool"), "is_null": (7, "bool")}
    | {"int_value": (10, "uint32"), "long_value": (11, "uint64"), "float_value": (12, "float")}
    | {"double_value": (13, "double"), "boolean_value": (14, "bool"), "string_value": (15, "string")},
}
_SIGNED_BITS = {1: 8, 2: 16, 3: 32, 4: 64}  # by datatype; they are sent as unsigned


@cache
def _payload_class() -> Any:
    from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

    file, kinds = (
        descriptor_pb2.FileDescriptorProto(name="sparkplug.proto"),
        descriptor_pb2.FieldDescriptorProto,
    )
    for message, fields in _FIELDS.items():
        own = file.message_type.add(name=message)
        for name, (number, kind) in fields.items():
            field = own.field.add(name=name, number=number, label=kinds.LABEL_OPTIONAL)
            if kind in _FIELDS:
                field.type, field.type_name, field.label = kinds.TYPE_MESSAGE, kind, kinds.LABEL_REPEATED
            else:
                field.type = getattr(kinds, f"TYPE_{kind.upper()}")
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return message_factory.GetMessageClass(pool.FindMessageTypeByName("Payload"))


def metric_names(data: bytes) -> list[str]:
    """Return the names that a payload gives its metrics. Raises ValueError without protobuf."""
    try:
        from google.protobuf.message import DecodeError
    except ImportError:
        raise ValueError(NEEDS_EXTRA) from None
    try:
        names = [metric.name for metric in _payload_class().FromString(data).metrics]
    except (DecodeError, UnicodeDecodeError):
        return []
    return [name for name in names if name and isinstance(name, str)]


class SparkplugDecoder(Decoder[Frame]):
    """A field is a metric's name, or the payload's own timestamp (ms) or seq."""

    needs_fields = False
    on_change = True

    def __init__(self, layout: WireLayout) -> None:
        super().__init__(layout)
        self._names = [
            field.name.removeprefix("metrics[name=").removesuffix("].value") for field in layout.wanted
        ]
        self._born: dict[
            tuple[str, int | str], tuple[str, int]
        ] = {}  # names and types, by sender and alias or name

    def feed(self, data: bytes) -> list[Frame]:
        self._reject("Sparkplug comes as MQTT messages, and cannot be read from a stream")
        return []

    def message(self, topic: str, data: bytes, clock: float) -> list[Frame]:
        from google.protobuf.message import DecodeError

        _, group, kind, *device = [*topic.split("/"), "", ""]
        if kind[1:] not in ("BIRTH", "DATA", "DEATH"):
            return []
        try:
            payload = _payload_class().FromString(data)
        except (DecodeError, UnicodeDecodeError):
            self._reject("a message is not a Sparkplug B payload")
            return []
        sender = "/".join([group, *device])
        texts = {key: str(getattr(payload, key)) for key in ("timestamp", "seq") if payload.HasField(key)}
        # What a dead device last said no longer holds, and nor does a metric that is null.
        gone = {
            name
            for (of, _), (name, _) in self._born.items()
            if kind[1:] == "DEATH" and of.startswith(sender.rstrip("/") + "/")
        }
        for metric in (metric for metric in payload.metrics if not metric.is_historical):
            key = (sender, metric.name or metric.alias)
            if kind[1:] == "BIRTH":
                self._born[key] = self._born[
                    sender, metric.alias if metric.HasField("alias") else metric.name
                ] = (metric.name, metric.datatype)
            name, datatype = self._born.get(key, (metric.name, metric.datatype))
            if not name:
                self._reject("metrics come by alias, and no birth has named them: restart the gateway")
                return []
            texts[name] = _text(metric, metric.datatype or datatype)
            gone |= {name} if metric.is_null else set()
        if kind == "NDEATH":  # it was written when the node connected
            texts = {}
        frame = self._frame([texts.get(name, "") for name in self._names]) or [nan] * len(self._names)
        return [
            tuple(-inf if name in gone else value for name, value in zip(self._names, frame, strict=True))
        ]


def _text(metric: Any, datatype: int) -> str:
    value = next((value for field, value in metric.ListFields() if field.name.endswith("_value")), "")
    if (bits := _SIGNED_BITS.get(datatype)) and isinstance(value, int):
        value = (value + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)
    return (
        f"{value:.7g}"
        if metric.HasField("float_value")
        else str(int(value) if isinstance(value, bool) else value)
    )
