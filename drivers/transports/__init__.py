"""Transports: each keeps one link open, and hands over what arrives."""
