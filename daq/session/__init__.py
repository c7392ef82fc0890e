"""The session file: its store, its hash chain, and what can be done when either is damaged."""
