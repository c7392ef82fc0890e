"""A draft job for what a device sends, whether it was captured or is listened to."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from analysis.arrays import median
from daq.guessing import meanings
from daq.guessing.draft import GUESS, PLACEHOLDER, Draft, Setting
from daq.guessing.json_fields import json_in
from daq.guessing.meanings import Meanings
from daq.guessing.payloads import Payload, Sent, blocks_in, lines_in, sparkplug_in
from daq.guessing.scales import channel_setting
from daq.guessing.signals import Signal
from daq.quantities.channels import ORDERING, RIG_CHANNELS
from daq.quantities.units import FOOT, spelled_size
from drivers.errors import InputError

_CHANNELS = ORDERING.keys() | RIG_CHANNELS.keys()
_FLAG = re.compile(r"(is_?)?valid|ok|good", re.IGNORECASE)
_NO_PORT = Setting("url", "/dev/ttyUSB0", (f"{PLACEHOLDER}: the device's port, or mqtt://host:port/topic",))


def draft_for_stream(
    payloads: Sequence[Payload], origin: str, link: Sequence[Setting] = (), seconds: float | None = None
) -> Draft:
    """`link` is how a live device was reached, and `seconds` how long it was heard. Raises InputError."""
    try:
        sent = _format_of(payloads)
    except ValueError as error:
        raise InputError(f"{origin}: {error}") from error
    if sent is None:
        hint = ". Check the baud rate, and give it with --baud" * bool(link and payloads[0].topic is None)
        raise InputError(f"{origin}: what it sends is not lines of numbers, JSON or blocks{hint}")
    are_gauges = sent.format == "blocks"
    found = _gauges(sent, origin) if are_gauges else _rig(sent, origin)
    draft = Draft("gauges" if are_gauges else "rig", origin if link else f"the capture {Path(origin).name}")
    draft.us = any(spelled_size(meaning.unit, "length") == FOOT for meaning in found.values())
    draft.channels = [
        channel_setting(channel, meaning, us=draft.us, in_blocks=are_gauges)
        for channel, meaning in found.items()
    ]
    draft.source = [*(link or [_NO_PORT]), Setting("format", sent.format), *sent.settings]
    unused = [each for each in sent.signals if all(each is not meaning.signal for meaning in found.values())]
    if not are_gauges:
        draft.source.append(_period(found, draft.channels, seconds))
        if sent.may_hold and _sends_changes(found):
            draft.source.append(Setting("on_change", True, (f"{GUESS}: a field comes only when it changes",)))
    for flag in (each for each in unused if _FLAG.fullmatch(each.name)):
        draft.remarks.append(
            f'If {flag.field} says whether a reading counts, add valid = "{flag.field}" to it.'
        )
    if unused:
        examples = (f"{each.field} ({each.summary})" for each in unused[:40])
        draft.remarks.append(f"Not used, with their readings: {'; '.join(examples)}.")
    return draft


def _format_of(payloads: Sequence[Payload]) -> Sent | None:
    are_messages = payloads[0].topic is not None
    data = b"".join(each.data for each in payloads)
    return (
        sparkplug_in(payloads)
        or blocks_in(data)
        or json_in(payloads if are_messages else [Payload(data)])
        or lines_in(b"\n".join(each.data for each in payloads) if are_messages else data)
    )


def _gauges(sent: Sent, origin: str) -> Meanings:
    if len(sent.signals) < 2:
        raise InputError(
            f"{origin}: its blocks have one channel, and a blow needs a strain and an acceleration"
        )
    found = Meanings()
    meanings.add_gauges(found, sent.signals)
    return found


def _rig(sent: Sent, origin: str) -> Meanings:
    found = meanings.by_own_names(sent.signals, _CHANNELS)
    for rate, channel in RIG_CHANNELS.items():
        if channel.summed_into in found:  # a total is exact, and a job takes only one of the two
            found.pop(rate, None)
    meanings.add_by_hints(found, sent.signals, _CHANNELS)
    meanings.add_clock(found, sent.signals, _CHANNELS)
    meanings.add_rig_by_shape(found, sent.signals)
    if ("tilt_x" in found) != ("tilt_y" in found):
        found = {channel: meaning for channel, meaning in found.items() if not channel.startswith("tilt")}
    if "depth" not in found:
        fields = ", ".join(each.field for each in sent.signals[:12])
        raise InputError(
            f"{origin}: none of its fields could be a depth, which a rig needs. It sends {fields}"
        )
    return found


def _period(found: Meanings, channels: list[Setting], seconds: float | None) -> Setting:
    """Return the time between frames: by the device's clock, else by their arrival."""
    clock = next((each.value for each in channels if each.key == "time"), None)
    if isinstance(clock, dict) and (size := spelled_size(str(clock.get("unit")), "time")):
        signal = found["time"].signal
        rows = np.flatnonzero(np.isfinite(signal.values))  # a batch may have one time for all its samples
        if (step := median(np.diff(signal.known) / np.diff(rows)) * size) >= 0.001:
            return Setting("period", f"{float(f'{step:.2g}'):g} s", ("By the device's clock.",))
    if seconds and (frames := max(len(meaning.signal.known) for meaning in found.values())) > 1:
        notes = (f"{GUESS}: {frames} frames came in {seconds:g} s",)
        return Setting("period", f"{float(f'{seconds / frames:.1g}'):g} s", notes)
    return Setting("period", "1 s", (f"{GUESS}: nothing shows how often the device sends",))


def _sends_changes(found: Meanings) -> bool:
    """Return whether some readings come less often than others, and none comes twice in a row."""
    readings: list[Signal] = [meaning.signal for channel, meaning in found.items() if channel not in ORDERING]
    counts = [len(each.known) for each in readings]
    repeats = sum(int((np.diff(each.known) == 0).sum()) for each in readings)
    return min(counts) < 0.9 * max(counts) - 1 and repeats <= 0.05 * sum(counts)
