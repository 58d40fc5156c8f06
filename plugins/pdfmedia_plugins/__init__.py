"""The bundled plugins. They load through entry points and use only `pdfmedia.plugin`, as any other would."""
