"""What several bundled players need."""
