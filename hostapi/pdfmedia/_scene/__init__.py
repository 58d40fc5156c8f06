"""What one view of a page shows, and where its input goes. No toolkit is in it."""
