"""The engineering, as pure functions and small state machines. SI throughout. Internal."""
