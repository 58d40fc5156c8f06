"""The reference reader behind `pdfmedia view`."""
