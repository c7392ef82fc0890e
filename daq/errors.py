"""The error for bad input, for the packages that know nothing of drivers."""

from drivers.errors import InputError

__all__ = ["InputError"]
