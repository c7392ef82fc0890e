"""Design files: a method, its inputs, and the calculation that follows."""
