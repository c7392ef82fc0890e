"""Getting data in: transports, wire formats and other makers' files. Internal."""
