"""Speed, memory and accuracy. Run one with `python -m benchmarks.NAME`, or all with `make bench`."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the pilewatch command does, before numpy is loaded
