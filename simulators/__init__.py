"""Devices without hardware, which send real bytes over real transports. Internal."""
