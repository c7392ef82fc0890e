"""The [counter] table: how the blows of a pile with no gauges are told."""

from typing import Annotated, Literal

from pydantic import Field

from daq.config.sources import SourceTable
from daq.config.table import LOWER_CASE, Duration, TomlTable, nearest
from daq.config.wiring import Wire


class CounterTable(TomlTable):
    """With no source, each blow is a key press."""

    reads: Annotated[Literal["line", "switch", "count"], LOWER_CASE] | None = None
    field: str | None = None
    source: str | None = None
    above: float = 0.5
    counter_bits: Annotated[int, Field(ge=4, le=64)] | None = None
    dead_time: Duration | None = None

    def wire(self, sources: list[SourceTable]) -> Wire | None:
        """Return the field that tells of blows, or None if only the keys do. Raises ValueError."""
        if self.reads is None:
            if self.field:
                raise ValueError(
                    '[counter] reads: say whether its field is a "count", a "switch" or a "line"'
                )
            return None
        if self.reads != "line" and not self.field:
            raise ValueError(f'[counter] field: reads = "{self.reads}" needs it')
        named = [n for n, each in enumerate(sources) if self.source in (None, each.name)]
        own = [n for n in named if not self.field or self.field in (sources[n].field_names or [self.field])]
        if not own:
            fields = [field for n in named for field in sources[n].field_names]
            raise ValueError(f"[counter]: no [[source]] has its field. {nearest(self.field or '', fields)}")
        if len(own) > 1:
            raise ValueError("[counter] source: several could be meant. Name them, and give one here")
        register = sources[own[0]].register_map.get(self.field or "")
        bits = self.counter_bits or (16 * register.words if register and "int" in register.type else None)
        return Wire("blow", own[0], self.field or "", modulus=1 << bits if bits else None)
