"""From stored bytes or a file's columns to calibrated samples and blows, and their signal matches."""
