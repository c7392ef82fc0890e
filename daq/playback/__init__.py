"""Live, replayed and remote feeds for the screens."""
