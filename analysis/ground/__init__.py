"""The ground, and what a foundation in it will carry. Sources and ranges are in docs/ground.md."""
