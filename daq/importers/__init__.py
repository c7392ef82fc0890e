"""Opens any readable file. Other makers' logs become columns and a job."""
