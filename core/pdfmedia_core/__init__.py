"""The standard: reading, rules, timeline, file specifications, sounds and layers.

This package is private. What users need of it is exported by `pdfmedia`.
"""
