"""pilewatch ports"""

from pilewatch.commands.terminal import say


def ports() -> None:
    """List the serial adapters, each with its url for a job file.

    Example: pilewatch ports
    """
    from drivers.transports.adapters import adapters

    found = adapters()
    for port, description, identity in found:
        url = f"usb://{identity}" if identity else port
        say(f"{port:16} url = '{url}'   {description}".rstrip())
    if not found:
        say("No serial adapter was found. Plug one in, and on Windows install its driver.")
