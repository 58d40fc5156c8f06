"""The mixer: the sound of every clip, as one stream to one device."""
