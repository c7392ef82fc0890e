"""What people look at. Internal."""
