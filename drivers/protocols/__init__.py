"""Wire formats: bytes in, frames out. Any format runs on any transport."""
