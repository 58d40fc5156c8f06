"""What every other folder uses: time, signals, pictures and the log."""
