"""Writing small PDFs with media. Objects are given in PDF syntax, so that a test can also break the rules."""

import os
import zlib
from pathlib import Path

Corners = tuple[float, float, float, float]

_RECT = (40, 60, 360, 240)
_FIRST_OBJECT = 3


def _string(text: str) -> str:
    data = text.encode() if text.isascii() else b"\xfe\xff" + text.encode("utf-16-be")
    return f"<{data.hex()}>"


class PdfBuilder:
    """Each method that adds an object returns a reference such as `7 0 R`, to write into other objects.

    Annotations go on the page that was added last. A first page, 400 by 300 points, is added when needed.
    """

    def __init__(self) -> None:
        self._objects: list[bytes] = []
        self._pages: list[tuple[str, str, list[str]]] = []
        self.catalog = ""
        """More entries for the catalog."""

    def add(self, body: str | bytes = "null") -> str:
        """Any object. `SELF` in a text body stands for its own reference."""
        self._objects.append(b"")
        reference = f"{len(self._objects) + _FIRST_OBJECT - 1} 0 R"
        self.replace(reference, body)
        return reference

    def replace(self, reference: str, body: str | bytes) -> None:
        """Give an object another body, to refer forwards or to close a cycle."""
        data = body.replace("SELF", reference).encode("latin-1") if isinstance(body, str) else body
        self._objects[int(reference.split()[0]) - _FIRST_OBJECT] = data

    def stream(self, data: bytes, entries: str = "", *, flate: bool = False) -> str:
        """A stream with these bytes, and with `entries` in its dictionary."""
        if flate:
            data, entries = zlib.compress(data, 1), entries + " /Filter/FlateDecode"
        return self.add(
            b"".join((f"<</Length {len(data)} {entries}>>\nstream\n".encode(), data, b"\nendstream"))
        )

    def page(self, content: str = "", entries: str = "") -> str:
        """A new page with this content stream. `entries` may hold Resources, a MediaBox and so on."""
        self._pages.append((self.add(), f"/Contents {self.stream(content.encode('latin-1'))} {entries}", []))
        return self._pages[-1][0]

    def annotation(self, entries: str, rect: Corners = _RECT) -> str:
        """An annotation with these entries. `rect` is left, bottom, right and top."""
        if not self._pages:
            self.page()
        page, _, annotations = self._pages[-1]
        annotations.append(self.add(f"<</Type/Annot /P {page} /Rect[{' '.join(map(str, rect))}] {entries}>>"))
        return annotations[-1]

    def embed(self, data: bytes, name: str = "clip.mp4", *, flate: bool = False) -> str:
        """A file specification with the file embedded."""
        stream = self.stream(data, "/Type/EmbeddedFile", flate=flate)
        return self.add(f"<</Type/Filespec /F{_string(name)} /UF{_string(name)} /EF<</F {stream}>>>>")

    def rendition(
        self,
        data: bytes | str = b"Not real media, which a fake player does not mind.",
        content_type: str | None = "video/mp4",
        *,
        name: str = "clip",
        begin: float | str | None = None,
        end: float | str | None = None,
        play: str = "",
        screen: str = "",
        clip: str = "",
        entries: str = "",
        must_honour: bool = True,
    ) -> str:
        """A media rendition of these bytes, or of a reference to a file specification or form.

        `begin` and `end` are seconds, or offset dictionaries. They, and the entries in `play` and `screen`, go
        into MH, or BE if not `must_honour`. `clip` and `entries` go into the clip data and the rendition.
        """
        side = "/MH" if must_honour else "/BE"
        stated = "" if content_type is None else f"/CT({content_type})"
        body = f"<</S/MCD /D {self.embed(data) if isinstance(data, bytes) else data} {stated} {clip}>>"
        offsets = "".join(
            f"/{key}" + (value if isinstance(value, str) else f"<</S/T /T<</S/S /V {value:f}>>>>")
            for key, value in (("B", begin), ("E", end))
            if value is not None
        )
        body = f"<</S/MCS /D{body} {side}<<{offsets}>>>>" if offsets else body
        parameters = "".join(
            f"/{key}<<{side}<<{text}>>>>" for key, text in (("P", play), ("SP", screen)) if text
        )
        return self.add(f"<</S/MR /N{_string(name)} /C{body} {parameters} {entries}>>")

    def screen(
        self, rendition: str, rect: Corners = _RECT, *, autostart: bool = False, entries: str = ""
    ) -> str:
        """A screen annotation that plays the rendition on a click, and with `autostart` when its page opens."""
        action = f"<</S/Rendition /OP 0 /AN SELF /R {rendition}>>"
        return self.annotation(
            f"/Subtype/Screen /A{action} {f'/AA<</PO{action}>>' * autostart} {entries}", rect
        )

    def to_bytes(self) -> bytes:
        """The whole file."""
        if not self._pages:
            self.page()
        for page, entries, annotations in self._pages:
            self.replace(page, f"<</Type/Page /Parent 2 0 R /Annots[{' '.join(annotations)}] {entries}>>")
        kids = " ".join(page for page, _, _ in self._pages)
        tree = f"<</Type/Pages /Count {len(self._pages)} /Kids[{kids}] /MediaBox[0 0 400 300] /Resources<<>>>>"
        bodies = [
            f"<</Type/Catalog /Pages 2 0 R {self.catalog}>>".encode("latin-1"),
            tree.encode(),
            *self._objects,
        ]
        pieces, table = [b"%PDF-1.7\n%\xb5\xb6\xb7\xb8\n"], [b"0000000000 65535 f \n"]
        at = len(pieces[0])
        for number, body in enumerate(bodies, 1):
            table.append(b"%010d 00000 n \n" % at)
            pieces += b"%d 0 obj\n" % number, body, b"\nendobj\n"
            at += sum(map(len, pieces[-3:]))
        trailer = b"trailer\n<</Root 1 0 R /Size %d>>\nstartxref\n%d\n%%%%EOF\n" % (len(table), at)
        return b"".join((*pieces, b"xref\n0 %d\n" % len(table), *table, trailer))

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the file, and return its path."""
        Path(path).write_bytes(self.to_bytes())
        return Path(path)
