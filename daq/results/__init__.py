"""Each pile's result, its JSON, and the register of a job's files."""
