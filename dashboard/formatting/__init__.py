"""Results as words, rows and charts, for screens and print alike."""
