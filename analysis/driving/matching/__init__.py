"""Signal matching: the soil whose wave model gives the measured wave up."""
