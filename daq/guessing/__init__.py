"""A first job for a file or a device, from a look at its data."""
