"""Piers under sideways load."""
