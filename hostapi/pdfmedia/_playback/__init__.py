"""One session: choosing a plan, following the timeline, and one player under a watchdog."""
