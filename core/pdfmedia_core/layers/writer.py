"""Writing a sheet's PDF, an object at a time.

pikepdf would write it in one call and copy each stream several times, while no other thread can run.
"""

import re
from collections.abc import Callable, Mapping, Sequence

import pikepdf

_REFERENCE = re.compile(rb" ([0-9]{1,9}) 0 R")


def write_pdf(pdf: pikepdf.Pdf, data: Mapping[int, Sequence[bytes]], check: Callable[[], None]) -> bytes:
    """The catalog and all that it leads to. `data` has the bytes of streams, by their objects' numbers."""
    root = pdf.Root.objgen[0]
    pieces = [b"%PDF-1.7\n"]
    offsets: dict[int, int] = {}
    length, waiting = len(pieces[0]), [root]
    while waiting:
        check()
        if (number := waiting.pop()) in offsets:
            continue
        found = pdf.get_object(number, 0)
        if isinstance(found, pikepdf.Stream):
            text = found.stream_dict.unparse(resolved=True)
            body = data[number] if number in data else [found.read_raw_bytes()]
            parts = [text[:-2], b"/Length %d>>stream\n" % sum(map(len, body)), *body, b"\nendstream"]
        elif isinstance(found, pikepdf.Array | pikepdf.Dictionary):
            parts = [text := found.unparse(resolved=True)]
        else:  # A string only looked like a reference.
            continue
        waiting += map(int, _REFERENCE.findall(text))
        parts = [b"%d 0 obj\n" % number, *parts, b"\nendobj\n"]
        offsets[number], length = length, length + sum(map(len, parts))
        pieces += parts
    size = max(offsets) + 1
    table = (
        b"%010d 00000 n \n" % offsets[n] if n in offsets else b"0000000000 65535 f \n" for n in range(size)
    )
    trailer = b"trailer<</Size %d/Root %d 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, root, length)
    return b"".join([*pieces, b"xref\n0 %d\n" % size, *table, trailer])
