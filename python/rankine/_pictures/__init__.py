"""The program behind `rankine plot`. Internal."""
