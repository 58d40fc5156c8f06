"""Sound objects (13.3), offered to players as ordinary sound files."""
