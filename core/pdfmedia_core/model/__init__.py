"""The frozen model that reading produces. Every kind of media becomes a rendition."""
