"""The [[source]] tables, and the entries of [channels]."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from daq.job.table import LOWER_CASE, Duration, Name, Table
from drivers.formats.blocks import MAX_CHANNELS
from drivers.transports.mqtt_address import MqttAddress, is_mqtt


class SourceTable(Table):
    url: Annotated[str, Field(min_length=1)]
    format: Annotated[Literal["lines", "json", "blocks"], LOWER_CASE]
    name: Name | None = None
    fields: Annotated[tuple[str, ...], Field(max_length=256)] = ()
    checksum: Annotated[Literal["nmea", "none"], LOWER_CASE] = "none"
    delimiter: Annotated[str, Field(min_length=1)] = ","
    period: Duration = 1.0
    baud: Annotated[int, Field(gt=0)] = 115_200
    data_bits: Literal[7, 8] = 8
    parity: Annotated[Literal["none", "even", "odd"], LOWER_CASE] = "none"
    stop_bits: Literal[1, 2] = 1
    client_id: Name | None = None

    @field_validator("url")
    @classmethod
    def _check_url(cls, url: str) -> str:
        url = url.strip()
        if is_mqtt(url):
            MqttAddress.parse(url)
        elif "://" in url and url.partition("://")[0].lower() not in ("socket", "rfc2217", "loop", "hwgrep"):
            raise ValueError("use a port (COM10, /dev/ttyUSB0), socket://host:port or mqtt://host:port/topic")
        return url

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.format != "json" and not self.fields:
            raise ValueError(f'format "{self.format}" needs fields: the names of its columns, in order')
        if self.format == "blocks" and len(self.fields) > MAX_CHANNELS:
            raise ValueError(f"a block has {MAX_CHANNELS} channels at most")
        if self.format != "lines" and self.checksum != "none":
            raise ValueError('checksum applies only to format "lines"')
        return self


class DirectionTable(Table):
    field: str
    down: str
    """The field's value while the tip goes down."""

    @field_validator("down", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        return int(value) if isinstance(value, bool) else value


class ChannelTable(Table):
    field: str
    source: str | None = None
    unit: str | None = None
    per_count: str | None = None
    counter_bits: Annotated[int, Field(ge=4, le=64)] | None = None
    raw: tuple[float, float] | None = None
    range: tuple[str, str] | None = None
    offset: str | None = None
    reverse: bool = False
    direction: DirectionTable | None = None
    serial: Name | None = None
