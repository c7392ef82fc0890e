"""Where a simulated device is reached: a pty, a socket, a broker or Modbus."""
