"""What several players have in common. `pdfmedia.plugin` exports it."""
