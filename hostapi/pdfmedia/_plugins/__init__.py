"""Hooks, the player protocol, discovery, guarded calls, and helpers for players."""
