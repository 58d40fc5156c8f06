"""Running a player that declares `isolated` in a worker process."""
