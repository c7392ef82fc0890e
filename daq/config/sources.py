"""The [[source]] tables, and the entries of [channels]."""

import os
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import Field, field_validator, model_validator

from daq.config.table import LOWER_CASE, ONE_OR_MANY, Duration, Name, TomlTable, one_of
from daq.quantities.units import ELECTRICAL, spelled_size
from drivers.errors import InputError
from drivers.files.text import decode, read_bytes
from drivers.protocols.blocks import MAX_CHANNELS
from drivers.protocols.decoder import Decoder, WantedField, WireLayout
from drivers.protocols.modbus import Register, RegisterTable, RegisterType
from drivers.protocols.registry import DECODERS
from drivers.protocols.sparkplug import NEEDS_EXTRA
from drivers.transports.mqtt_address import Login, MqttAddress, is_mqtt
from drivers.transports.serial_settings import SerialSettings

PASSWORD_VARIABLE = "PILEWATCH_MQTT_PASSWORD"
_SCHEMES = ("socket", "rfc2217", "loop", "hwgrep", "usb", "modbus")


class LoginTable(TomlTable):
    """How to get into a broker. It says where each secret is, and holds none."""

    username: Name | None = None
    password_env: Name | None = None
    password_file: str | None = None
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _refuse_secrets(cls, table: Any) -> Any:
        if isinstance(table, dict) and "password" in table:
            raise ValueError("a job may hold no password, as it is stored. Use password_env or password_file")
        return table

    def check_login(self, url: str) -> None:
        """Raises ValueError."""
        if not is_mqtt(url) and (key := next((k for k in LoginTable.model_fields if getattr(self, k)), None)):
            raise ValueError(f"{key} applies only to MQTT")
        if (self.ca_file or self.cert_file) and not MqttAddress.parse(url).tls:
            raise ValueError("certificates need a url that starts with mqtts://")
        if (self.password_env or self.password_file) and not self.username:
            raise ValueError("a password needs a username")
        if self.key_file and not self.cert_file:
            raise ValueError("key_file needs cert_file")

    def login(self, folder: Path) -> Login:
        """Files are found from `folder`."""
        password = os.environ.get(self.password_env or PASSWORD_VARIABLE) if self.username else None
        if self.password_file:
            password = decode(read_bytes(folder / Path(self.password_file).expanduser(), 1 << 20))[0].strip(
                "\n"
            )
        elif self.password_env and password is None:
            raise InputError("the environment variable that password_env names is not set")
        files = (self.ca_file, self.cert_file, self.key_file)
        return Login(
            self.username, password, *(folder / Path(name).expanduser() if name else None for name in files)
        )


class RegisterEntry(TomlTable):
    address: Annotated[int, Field(ge=0, le=65_535)]
    unit_id: Annotated[int, Field(ge=0, le=255)] = 1
    table: Annotated[RegisterTable, LOWER_CASE] = "holding"
    type: Annotated[RegisterType, LOWER_CASE] = "uint16"
    word_order: Annotated[Literal["high-first", "low-first"], LOWER_CASE] = "high-first"
    byte_order: Annotated[Literal["high-first", "low-first"], LOWER_CASE] = "high-first"
    bit: Annotated[int, Field(ge=0, le=15)] | None = None

    def as_register(self) -> Register:
        low_word, low_byte = (order == "low-first" for order in (self.word_order, self.byte_order))
        return Register(self.unit_id, self.table, self.address, self.type, low_word, self.bit, low_byte)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.bit is not None or self.table in ("coil", "discrete")) and self.type != "uint16":
            raise ValueError("a single bit has no type")
        if self.address + self.as_register().words > 65_536:
            raise ValueError("it runs past the last address")
        return self


class SourceTable(LoginTable):
    url: Annotated[str, Field(min_length=1)]
    format: Annotated[str, one_of(DECODERS), LOWER_CASE]
    name: Name | None = None
    fields: Annotated[tuple[str, ...], Field(max_length=256)] = ()
    checksum: Annotated[Literal["nmea", "none"], LOWER_CASE] = "none"
    delimiter: Annotated[str, Field(min_length=1)] = ","
    period: Duration = 1.0
    baud: Annotated[int, Field(gt=0)] = 115_200
    data_bits: Literal[7, 8] = 8
    parity: Annotated[Literal["none", "even", "odd"], LOWER_CASE] = "none"
    stop_bits: Literal[1, 2] = 1
    dtr: bool = True
    rts: bool = True
    client_id: Name | None = None
    registers: Annotated[dict[str, RegisterEntry], Field(max_length=256, default_factory=dict)]
    timeout: Duration = 0.2
    on_change: bool = False

    @property
    def holds_fields(self) -> bool:
        """Whether a field is sent only when it changes."""
        return self.on_change or DECODERS[self.format].on_change

    @property
    def field_names(self) -> tuple[str, ...]:
        return self.fields or tuple(self.registers)

    @property
    def register_map(self) -> dict[str, Register]:
        return {name: entry.as_register() for name, entry in self.registers.items()}

    def decoder(self, wanted: Sequence[WantedField] = ()) -> Decoder[Any]:
        nmea, registers = self.checksum == "nmea", self.register_map
        return DECODERS[self.format](
            WireLayout(self.fields, wanted, nmea, self.delimiter, self.period, registers, self.on_change)
        )

    @property
    def settings(self) -> SerialSettings:
        return SerialSettings(
            self.baud, self.data_bits, self.parity[0].upper(), self.stop_bits, self.dtr, self.rts
        )

    @field_validator("url")
    @classmethod
    def _check_url(cls, url: str) -> str:
        url = url.strip()
        if is_mqtt(url):
            MqttAddress.parse(url)
        elif "://" in url and url.partition("://")[0].lower() not in _SCHEMES:
            raise ValueError(
                "use a port (COM10, /dev/ttyUSB0), usb://serial-number, socket://host:port, "
                "modbus://host:port or mqtt://host:port/topic"
            )
        elif "://" in url and "@" in url:
            raise ValueError("a url may hold no user or password, because the job is stored in the session")
        elif url.lower().startswith(("socket://", "rfc2217://", "modbus://")):
            parts = urlsplit(url)
            if not parts.hostname or (parts.port is None and parts.scheme != "modbus"):
                raise ValueError(f"write it as {parts.scheme}://host:port")
        return url

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_login(self.url)
        if self.format == "modbus":
            if not self.registers or self.fields or is_mqtt(self.url):
                raise ValueError('format "modbus" has registers in place of fields, on a port or a socket')
            if not self.url.lower().startswith("modbus://") and not all(
                0 < entry.unit_id < 248 for entry in self.registers.values()
            ):
                raise ValueError("on a serial bus, a unit_id is from 1 to 247")
        elif self.registers or self.url.lower().startswith("modbus://"):
            raise ValueError('registers and modbus:// go with format = "modbus"')
        elif DECODERS[self.format].needs_fields and not self.fields:
            raise ValueError(f'format "{self.format}" needs fields: the names of its columns, in order')
        if self.format == "sparkplug" and not is_mqtt(self.url):
            raise ValueError('format "sparkplug" needs a url such as mqtt://host/spBv1.0/group/+/node/#')
        if self.format == "sparkplug" and not (find_spec("google") and find_spec("google.protobuf")):
            raise ValueError(NEEDS_EXTRA)
        if self.on_change and self.format in ("blocks", "modbus"):
            raise ValueError(f'on_change does not apply to format "{self.format}"')
        if self.format == "blocks" and len(self.fields) > MAX_CHANNELS:
            raise ValueError(f"a block has {MAX_CHANNELS} channels at most")
        if self.format != "lines" and self.checksum != "none":
            raise ValueError('checksum applies only to format "lines"')
        return self


class DirectionTable(TomlTable):
    field: str
    down: str
    """The field's value while the tip goes down."""

    @field_validator("down", mode="before")
    @classmethod
    def _as_text(cls, value: object) -> object:
        return int(value) if isinstance(value, bool) else value


class ChannelTable(TomlTable):
    field: str
    source: str | None = None
    unit: str | None = None
    per_count: str | None = None
    counter_bits: Annotated[int, Field(ge=4, le=64)] | None = None
    raw: tuple[float, float] | None = None
    range: tuple[str, str] | None = None
    gain: Annotated[float, Field(gt=0)] = 1.0
    offset: str | None = None
    reverse: bool = False
    direction: DirectionTable | None = None
    serial: Name | None = None
    radix: Literal[2, 8, 10, 16] | None = None
    signed: bool = False
    missing: Annotated[tuple[float, ...], ONE_OR_MANY, Field(max_length=32)] = ()
    valid: str | None = None
    raw_unit: Name | None = None
    overrule: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.signed and self.radix in (None, 10):
            raise ValueError("signed goes with radix = 16, 8 or 2")
        if self.raw_unit and not (self.raw and any(spelled_size(self.raw_unit, kind) for kind in ELECTRICAL)):
            raise ValueError('raw_unit goes with raw and range, and is one such as "V", "mV" or "mA"')
        return self
