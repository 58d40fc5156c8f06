"""What every other folder uses: time, pictures and the log."""
