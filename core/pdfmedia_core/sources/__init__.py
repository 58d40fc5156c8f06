"""Seekable bytes, wherever they lie and however they are stored."""
