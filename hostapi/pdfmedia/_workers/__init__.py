"""Confined processes, and what passes to and from them. `worker.Worker` is the way in."""
