"""The strength and stiffness of rock, and sockets in it."""
