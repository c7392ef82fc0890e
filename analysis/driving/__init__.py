"""Driven piles: from gauge signals to the results of each blow."""
