"""Comparing a specification's ID with the identifier of the file that it leads to (14.4)."""

import re

import pikepdf

from ..model.files import FileSpec
from ..read.objects import PDF_ERRORS, as_bytes, as_list
from ..reasons import Reason
from ..sources.base import Source

_WINDOW = 4096
_STRING = rb"(?:<[0-9A-Fa-f\s]*+>|\((?:[^\\()]|\\.|\((?:[^\\()]|\\.)*+\))*+\))"
_IDENTIFIER = re.compile(rb"/ID\s*(\[\s*%s\s*%s\s*\])" % (_STRING, _STRING), re.DOTALL)


def identifier_warnings(spec: FileSpec, source: Source) -> tuple[Reason, ...]:
    """Only PDF files carry an identifier. It is never encrypted, so no password is needed to find it."""
    if spec.identifier is None or b"%PDF-" not in (head := source.read_at(0, _WINDOW))[:1024]:
        return ()
    tail = source.read_at(max((source.size() or 0) - _WINDOW, 0), _WINDOW)
    tables = re.findall(rb"startxref\s+(\d{1,15})", tail)
    table = source.read_at(int(tables[-1]), _WINDOW) if tables else b""
    found = _IDENTIFIER.findall(head + table + tail)
    try:
        if not found or tuple(map(as_bytes, as_list(pikepdf.Object.parse(found[-1])))) == spec.identifier:
            return ()
    except PDF_ERRORS:
        return ()
    message = "The file's identifier differs from ID, so it has changed or is another."
    return (Reason("7.11.3", message, spec.where),)
