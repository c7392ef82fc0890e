"""The recorder, the link by which a screen controls it, and the sensor check."""
