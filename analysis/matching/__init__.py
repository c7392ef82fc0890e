"""Signal matching: the soil that, driven by the measured wave down, gives back the measured wave up."""
