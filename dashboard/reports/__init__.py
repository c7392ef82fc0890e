"""Results in print."""
