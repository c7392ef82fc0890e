"""Many files at once, and corrections after the fact."""
