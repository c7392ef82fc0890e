"""Job files: what is being built, how it is judged, and how the sensors are wired."""
