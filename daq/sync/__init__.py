"""From the rig to the office: the forwarder, the collector, and the protocol between them."""
