"""The decisions of 13.2, as pure functions of the model and a snapshot of the system."""
