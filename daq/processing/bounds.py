"""Readings that cannot be true, whether they come from a device or from a file."""

import numpy as np

from analysis.arrays import Floats, Mask
from daq.quantities.channels import Channel

# The ends of integers and of displays, with the decimal point anywhere.
_ENDS = (999, 9999, 99_999, 999_999, 99_999_999, 6999, 7999, 32_767, 32_768, 65_535, 2**31 - 1, 2**32 - 1)
_CODES = np.array([end / 10**places for end in _ENDS for places in range(5)])


def is_impossible(channel: Channel, raw: Floats, values: Floats) -> Mask:
    """Return whether each value (SI) is outside the channel's bounds, or was an error code when raw."""
    wrong = (values < channel.bounds[0]) | (values > channel.bounds[1])
    if (high := np.abs(values) > channel.usual).any():
        wrong[high] |= np.isin(np.abs(raw[high]).round(4), _CODES)
    return wrong
