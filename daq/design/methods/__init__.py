"""A module for each design method. `daq.design.files` lists them."""
