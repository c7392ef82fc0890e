"""What no single pile shows: each pile against its neighbours, and against its rig's earlier piles."""
