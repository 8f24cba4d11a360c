"""Pictures of Rankine's snapshots: the program behind `rankine plot`."""
