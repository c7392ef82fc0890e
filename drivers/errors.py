"""The one error that users' input may raise."""


class InputError(Exception):
    """Bad input. The message names the file or device, the place and the cause."""
