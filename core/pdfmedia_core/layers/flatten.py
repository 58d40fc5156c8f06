"""A page or a form as a one-page PDF with the layers' states baked in.

PDFium cannot be told states, and applies usage by rules of its own, so the copy holds no optional content.
It takes only what is drawn: no other page, no action and no media.
"""

import io
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import pikepdf

from .. import limits
from ..errors import SourceError
from ..model.files import Reference
from ..model.layers import Expression, Layer, Membership
from ..read.document import DocumentReader
from ..read.objects import Node, as_list, as_node, as_number, as_numbers
from ..read.page_tree import PageGeometry, box, inherited
from .content import without_hidden
from .states import States

_LEFT_OUT = {
    *("A", "AA", "AF", "Alternates", "Dest", "EF", "IRT", "Kids", "Metadata", "Movie", "OC", "OPI", "Parent"),
    *("PieceInfo", "Popup", "Properties", "Ref", "RichMediaContent", "RichMediaSettings", "Sound", "FS", "3DD"),
}
_ENCODING = {"Length", "Filter", "DecodeParms"}
_NAMED_RESOURCES = ("XObject", "Pattern", "Shading", "Font", "ExtGState", "Properties")
_NAME = re.compile(rb"/([^\0\s/\[\]()<>{}%]*)")
_IDENTITY = (1, 0, 0, 1, 0, 0)


def flatten_page(reader: DocumentReader, number: int, states: States) -> tuple[bytes, tuple[float, float]]:
    """The PDF, and the size in points at which the page is shown."""
    with reader.reading():
        copy = _Copy(reader, states)
        return copy.finish(copy.page(number)), PageGeometry(reader.tree.page(number)).size


def flatten_form(
    reader: DocumentReader, reference: Reference, states: States
) -> tuple[bytes, tuple[float, float]]:
    """A form XObject on a page that is its BBox under its Matrix, or an image on a page of its own size."""
    with reader.reading():
        node, copy = Node(reader.opened.pdf.get_object(reference)), _Copy(reader, states)
        if node.name("Subtype") == "Image":
            corners = (0.0, 0.0, node.number("Width") or 0, node.number("Height") or 0)
            placing = f"{corners[2]:f} 0 0 {corners[3]:f} 0 0 cm "
        else:
            left, bottom, right, top = box(node.get("BBox")) or (0, 0, 0, 0)
            a, b, c, d, e, f = as_numbers(node.get("Matrix"), 6) or _IDENTITY
            points = [(a * x + c * y + e, b * x + d * y + f) for x in (left, right) for y in (bottom, top)]
            xs, ys = zip(*points, strict=True)
            corners, placing = (min(xs), min(ys), max(xs), max(ys)), ""
        size = corners[2] - corners[0], corners[3] - corners[1]
        if min(size) <= 0:
            raise SourceError("The form XObject has an empty bounding box.")
        page = pikepdf.Dictionary(
            MediaBox=_array(corners),
            Contents=copy.pdf.make_stream(f"{placing}/Form Do".encode()),
            Resources={"/XObject": {"/Form": copy.value(node.object, None)}},
        )
        return copy.finish(page), size


def layers_on_page(reader: DocumentReader, number: int, states: States) -> frozenset[Layer]:
    """The groups that a page refers to, through its content, forms, patterns and annotations."""
    with reader.reading():
        copy = _Copy(reader, states, survey=True)
        copy.page(number)
        copy.drain()
    seen: set[Membership] = set()
    while copy.memberships:
        if (membership := copy.memberships.pop()) not in seen:
            seen.add(membership)
            copy.memberships += membership.operands if isinstance(membership, Expression) else ()
    return frozenset(each for each in seen if isinstance(each, Layer))


def _array(numbers: tuple[float, ...]) -> pikepdf.Array:
    return pikepdf.Array([Decimal(f"{number:f}") for number in numbers])


class _Copy:
    """Copies without recursion. A `survey` copies no data, and goes into hidden content too."""

    def __init__(self, reader: DocumentReader, states: States, *, survey: bool = False) -> None:
        self._reader, self._states, self._survey = reader, states, survey
        self.pdf = pikepdf.new()
        self.memberships: list[Membership] = []
        self._copies: dict[Reference, pikepdf.Object] = {}
        self._work: list[Callable[[], None]] = []

    def page(self, number: int) -> pikepdf.Dictionary:
        node = self._reader.tree.page(number)
        geometry, resources = PageGeometry(node), as_node(inherited(node, "Resources"))
        data = b"\n".join(self._read(stream) for stream in node.children("Contents"))
        page = pikepdf.Dictionary(MediaBox=_array(geometry.crop), Rotate=geometry.rotation)
        page.Contents = self.pdf.make_stream(b"")
        page.Resources = self._content(page.Contents, data, resources)
        if "Group" in node.keys:
            page.Group = self.value(node.get("Group"), None)
        page.Annots = [copy for each in node.children("Annots") if (copy := self._annotation(each)) is not None]
        return page

    def drain(self) -> None:
        while self._work:
            self._work.pop()()

    def finish(self, page: pikepdf.Dictionary) -> bytes:
        self.drain()
        page.Type = pikepdf.Name.Page
        self.pdf.pages.append(pikepdf.Page(self.pdf.make_indirect(page)))
        out = io.BytesIO()
        self.pdf.save(out, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
        return out.getvalue()

    def value(self, value: Any, context: Node | None) -> Any:
        """`context` holds the resources on which a stream with none of its own falls back."""
        if isinstance(value, pikepdf.String):
            return pikepdf.String(bytes(value))
        if isinstance(value, pikepdf.Name):
            return pikepdf.Object.parse(value.unparse(resolved=True))
        if not isinstance(value, pikepdf.Array | pikepdf.Dictionary | pikepdf.Stream):
            return None if isinstance(value, pikepdf.Object) else value
        if value.is_indirect and value.objgen in self._copies:
            return self._copies[value.objgen]
        node = as_node(value)
        if node and node.name("Type") in ("Page", "Pages", "Catalog", "EmbeddedFile"):
            return None
        copy: pikepdf.Object
        if node is None:
            copy = self.pdf.make_indirect(pikepdf.Array())
            self._work.append(lambda: copy.extend([self.value(item, context) for item in as_list(value)]))
        elif node.is_stream:
            copy = self.pdf.make_stream(b"")
            self._work.append(lambda: self._stream(copy, node, context))
        else:
            copy = self.pdf.make_indirect(pikepdf.Dictionary())
            self._work.append(lambda: self._dictionary(copy, node, context))
        if value.is_indirect:
            self._copies[value.objgen] = copy
        return copy

    def _entries(self, copy: pikepdf.Object, node: Node, keys: set[str], context: Node | None) -> None:
        for key in keys:
            if key and (value := self.value(node.get(key), context)) is not None:
                copy["/" + key] = value

    def _dictionary(self, copy: pikepdf.Object, node: Node, context: Node | None) -> None:
        glyphs = node.child("CharProcs")
        if glyphs is None:
            # Keys of other dictionaries may be names that an author chose, such as an appearance state A.
            self._entries(copy, node, node.keys - {"Parent", "AF", "Metadata", "PieceInfo"}, context)
            return
        self._entries(copy, node, node.keys - {"CharProcs", "Resources"}, context)
        resources, names = node.child("Resources") or context, set()
        copy.CharProcs = pikepdf.Dictionary()
        for key in glyphs.keys:
            if key and (glyph := glyphs.child(key)):
                copy.CharProcs["/" + key] = stream = self.pdf.make_stream(b"")
                names |= self._write(stream, self._read(glyph), resources)
        copy.Resources = self._resources(resources, names)

    def _stream(self, copy: pikepdf.Object, node: Node, context: Node | None) -> None:
        keys = node.keys - _LEFT_OUT - _ENCODING - {"Resources", "F"}
        if not self._shows(node.child("OC")) and not self._survey:
            copy.Subtype, copy.BBox = pikepdf.Name.Form, [0, 0, 0, 0]
            return
        if "BBox" in node.keys or node.name("Subtype") == "Form":
            copy.Resources = self._content(copy, self._read(node), node.child("Resources") or context)
        elif not self._survey:
            copy.write(node.object.read_raw_bytes())
            keys |= node.keys & {"Filter", "DecodeParms"}
        self._entries(copy, node, keys, context)

    def _annotation(self, node: Node) -> pikepdf.Dictionary | None:
        membership = self._reader.layers.membership(node.child("OC"))
        self.memberships += [membership] if membership else []
        flags = node.integer("F") or 0
        if node.name("Subtype") == "Popup" or not (
            self._survey or self._states.shows_annotation(flags, membership, node.reference)
        ):
            return None
        copy = self.pdf.make_indirect(pikepdf.Dictionary())
        self._entries(copy, node, node.keys - _LEFT_OUT - {"P", "V", "Lock", "SV"}, None)
        if node.name("Subtype") == "Widget":  # PDFium leaves widgets to a form filler, which we have not.
            copy.Subtype = pikepdf.Name.Stamp
        elif node.name("Subtype") == "Link" and "AP" not in node.keys and _has_border(node):
            copy.Subtype = pikepdf.Name.Square  # PDFium draws no border for a link.
        copy.F = flags & 0b11000  # Only NoZoom and NoRotate are left for PDFium to judge.
        return copy

    def _shows(self, node: Node | None) -> bool:
        membership = self._reader.layers.membership(node)
        self.memberships += [membership] if membership else []
        return self._states.shows(membership)

    def _read(self, stream: Node) -> bytes:
        if not stream.is_stream or stream.reference is None:
            return b""
        try:
            return self._reader.opened.streams.read(stream.reference, limits.BUFFERED_BYTES)
        except SourceError:
            return b""  # One damaged stream leaves the rest of the page to draw.

    def _content(self, stream: pikepdf.Object, data: bytes, resources: Node | None) -> pikepdf.Dictionary:
        return self._resources(resources, self._write(stream, data, resources))

    def _write(self, stream: pikepdf.Object, data: bytes, resources: Node | None) -> set[str]:
        """Write the content without what is hidden, and return the names that it uses."""
        names = {_unescaped(name) for name in set(_NAME.findall(data))}
        properties = resources.child("Properties") if resources else None
        used = properties.keys & names if properties else ()
        hidden = {key for key in used if properties and not self._shows(properties.child(key))}
        if not self._survey:
            stream.write(data)
            if hidden:
                stream.write(without_hidden(pikepdf.parse_content_stream(stream), hidden))
        return names

    def _resources(self, resources: Node | None, names: set[str]) -> pikepdf.Dictionary:
        """Pages often share one dictionary of resources, so take only those that the content names."""
        copy = pikepdf.Dictionary()
        for category in resources.keys - {"Properties", "ProcSet", ""} if resources else ():
            if resources and (entries := resources.child(category)):
                copy["/" + category] = inner = self.pdf.make_indirect(pikepdf.Dictionary())
                self._entries(
                    inner,
                    entries,
                    entries.keys & names if category in _NAMED_RESOURCES else entries.keys,
                    resources,
                )
        return copy


def _has_border(link: Node) -> bool:
    style, border = link.child("BS"), as_list(link.get("Border"))
    width = style.number("W") if style else as_number(border[2]) if len(border) > 2 else 0
    return bool(width and as_list(link.get("C")))


def _unescaped(name: bytes) -> str:
    raw = re.sub(rb"#([0-9A-Fa-f]{2})", lambda match: bytes([int(match[1], 16)]), name)
    return raw.decode("utf-8", "surrogateescape")
