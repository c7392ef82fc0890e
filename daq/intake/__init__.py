"""From a source's frames to calibrated samples and blows."""
