"""Running signal matches: live on a thread, or a whole session on every core or a cluster."""
