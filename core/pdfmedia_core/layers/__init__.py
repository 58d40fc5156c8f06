"""Optional content (8.11): the states of the groups, and content as those states show it."""
