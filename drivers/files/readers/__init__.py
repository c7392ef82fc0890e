"""A reader is a module with `detect(head)` and `read(path)`, listed in `registry`."""
