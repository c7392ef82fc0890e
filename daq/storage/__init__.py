"""The session file, its hash chain and its corrections, and the other files that Pilewatch writes."""
