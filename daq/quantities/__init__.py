"""Parsing and showing units, and the tables of channels and of result columns."""
