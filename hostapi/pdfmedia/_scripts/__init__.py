"""Running a document's JavaScript: a script sees a snapshot, and returns commands."""
