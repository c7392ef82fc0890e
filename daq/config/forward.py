"""The [forward] table: where a recorder sends its session, and under which name."""

from typing import Self

from pydantic import field_validator, model_validator

from daq.config.sources import LoginTable
from daq.config.table import Name
from drivers.transports.mqtt_address import MqttAddress, is_mqtt

PREFIX = "pilewatch"


def site_address(url: str) -> MqttAddress:
    """The broker, with the prefix of the site's topics as its topic. Raises ValueError."""
    url = url.strip().rstrip("/")
    if not is_mqtt(url):
        raise ValueError("write it as mqtt://host:port, or mqtts://host:port for TLS")
    address = MqttAddress.parse(url if url.count("/") > 2 else f"{url}/{PREFIX}")
    if set(address.topic) & {"#", "+"} or not address.topic.isprintable():
        raise ValueError(f"what follows the port is a prefix such as {PREFIX}, with no # or +")
    return address


class ForwardTable(LoginTable):
    url: str
    rig: Name | None = None

    @property
    def rig_name(self) -> str:
        """The shipped access rules give each user the topics under its own name."""
        return self.rig or self.username or ""

    @field_validator("url")
    @classmethod
    def _check_url(cls, url: str) -> str:
        site_address(url)
        return url.strip()

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_login(f"{self.url}/{PREFIX}")
        if not self.rig_name:
            raise ValueError('rig is missing: the name by which the office knows this rig, as in rig = "R1"')
        return self
