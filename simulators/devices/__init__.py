"""Loggers, which turn what happens into wire bytes, and the player that sends them."""
