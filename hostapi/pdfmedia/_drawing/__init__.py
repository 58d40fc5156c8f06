"""Drawing pages, forms and regions with PDFium in a worker, under our own layer states."""
