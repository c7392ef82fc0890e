"""Augered cast-in-place piles: from 1 Hz samples to increments, findings and advice."""
