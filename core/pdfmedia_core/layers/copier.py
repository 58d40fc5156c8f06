"""Copying what is drawn into a PDF of its own: no other page, no action and no media.

PDFium applies usage and intent by rules of its own, so the document's optional content is not copied.
In a page's content and its forms, each membership becomes a *switch*: a plain group that is off until
whoever draws turns it on. That content is copied unparsed, and serves every state. Elsewhere, where PDFium
heeds no group or parses anew for each drawing, the present states are *baked* in by rewriting the content.
"""

import contextlib
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from typing import Any

import pikepdf

from ..errors import LimitError, SourceError
from ..model.files import Reference
from ..model.layers import Membership
from ..read.document import DocumentReader
from ..read.objects import Node, as_list, as_name, as_node, each_item
from ..read.page_tree import box
from ..sources.filters import LEFT_ENCODED
from .content import NAMED_RESOURCES, TextState, check_size, named_resources, read_content, without_hidden
from .states import States
from .writer import write_pdf

LEFT_OUT = {
    *("A", "AA", "AF", "Alternates", "Dest", "EF", "IRT", "Kids", "Metadata", "Movie", "OC", "OPI", "Parent"),
    *("PieceInfo", "Popup", "Properties", "Ref", "RichMediaContent", "RichMediaSettings", "Sound", "FS", "3DD"),
}
_ENCODING = {"Length", "Filter", "DecodeParms", "F", "FFilter", "FDecodeParms"}
_DEFAULT_COLOUR_SPACES = {"DefaultGray", "DefaultRGB", "DefaultCMYK"}
_MOST_OBJECTS = 500_000
_OBJECTS_TO_RESUME, _BYTES_TO_RESUME = 5000, 4 << 20
_BAKED = TextState()


def numbers(values: Iterable[float]) -> pikepdf.Array:
    return pikepdf.Array([Decimal(f"{value:f}") for value in values])


def operands(values: Iterable[float]) -> str:
    return " ".join(f"{value:f}" for value in values)


class Copier:
    """Copies objects into a sheet, without recursion. Call `save` outside `reader.reading`, the rest inside.

    Where a method takes `text`, None asks for switches, and a value for baking from that inherited state.
    """

    def __init__(self, reader: DocumentReader, states: States) -> None:
        self._reader, self._states = reader, states
        self.pdf = pikepdf.new()
        self.switches: dict[Membership, pikepdf.Object] = {}
        self.baked: dict[Membership, bool] = {}
        self._never = self.pdf.make_indirect(pikepdf.Dictionary(Type=pikepdf.Name.OCG, Name=""))
        self._copies: dict[tuple[Reference | bytes, TextState | None], pikepdf.Object] = {}
        self._data: dict[int, list[bytes]] = {}
        """The bytes of the copied streams, which stay out of pikepdf since they may be large."""
        self._content_bytes = self._data_bytes = self._objects = 0
        self._work: list[Callable[[], None]] = []

    def resume(self, states: States) -> bool:
        """Go on to another page with the copies made so far, unless they are many or do not fit the states."""
        self._states = states
        return (
            self._objects < _OBJECTS_TO_RESUME
            and self._content_bytes + self._data_bytes < _BYTES_TO_RESUME
            and all(states.shows(membership) == shown for membership, shown in self.baked.items())
        )

    def save(self, page: pikepdf.Dictionary, check: Callable[[], None]) -> bytes:
        """Finish copying, and write the sheet. `check` may raise to give up."""
        with self._reader.reading():
            while self._work:
                check()
                self._reader.give_way()
                self._work.pop()()
        tree = self.pdf.Root.Pages
        pages = [self.pdf.make_indirect(each) for each in (page, *self._switch_page())]
        for each in pages:
            each.Type, each.Parent = pikepdf.Name.Page, tree
        tree.Kids, tree.Count, self._objects = pages, len(pages), pages[-1].objgen[0]
        return write_pdf(self.pdf, self._data, check)

    def value(self, value: Any, context: Node | None = None, text: TextState | None = _BAKED) -> Any:
        """`context` holds the resources on which a stream with none of its own falls back."""
        if isinstance(value, pikepdf.String):
            return pikepdf.String(bytes(value))
        if isinstance(value, pikepdf.Name):
            return pikepdf.Object.parse(value.unparse(resolved=True))
        if not isinstance(value, pikepdf.Array | pikepdf.Dictionary | pikepdf.Stream):
            return None if isinstance(value, pikepdf.Object) else value
        self._reader.give_way()
        # A direct object is known by its text, since a Type 3 font can lead back to itself through resources.
        key = value.objgen if value.is_indirect else value.unparse(), text
        if key in self._copies:
            return self._copies[key]
        if len(self._copies) >= _MOST_OBJECTS:
            raise LimitError(f"The content to draw is past the limit of {_MOST_OBJECTS} objects.")
        node = as_node(value)
        if node and node.name("Type") in ("Page", "Pages", "Catalog", "EmbeddedFile"):
            return None
        copy: pikepdf.Object
        if node is None:
            copy = self.pdf.make_indirect(pikepdf.Array())
            self._work.append(lambda: copy.extend([self.value(item, context) for item in each_item(value)]))
        elif node.is_stream:
            copy = self.pdf.make_stream(b"")
            self._work.append(lambda: self._stream(copy, node, context, text))
        else:
            copy = self.pdf.make_indirect(pikepdf.Dictionary())
            self._work.append(lambda: self._dictionary(copy, node, context))
        self._copies[key] = copy
        return copy

    def entries(self, copy: pikepdf.Object, node: Node, keys: set[str], context: Node | None = None) -> None:
        for key in keys:
            if key and (value := self.value(node.get(key), context)) is not None:
                copy["/" + key] = value

    def content(
        self, stream: pikepdf.Object, originals: list[Node], resources: Node | None, text: TextState | None
    ) -> pikepdf.Dictionary:
        """Copy the content of `originals` into `stream`, and return the resources that it needs."""
        copy = pikepdf.Dictionary()
        self._resources(copy, resources, self._write(stream, originals, resources, copy, text))
        return copy

    def _dictionary(self, copy: pikepdf.Object, node: Node, context: Node | None) -> None:
        glyphs = node.child("CharProcs")
        if glyphs is None:
            # Keys of other dictionaries may be names that an author chose, such as an appearance state A.
            self.entries(copy, node, node.keys - {"Parent", "AF", "Metadata", "PieceInfo"}, context)
            return
        self.entries(copy, node, node.keys - {"CharProcs", "Resources"}, context)
        resources, names = node.child("Resources") or context, set()
        copy.CharProcs, copy.Resources = pikepdf.Dictionary(), pikepdf.Dictionary()
        for key in glyphs.keys:
            if key and (glyph := glyphs.child(key)):
                copy.CharProcs["/" + key] = stream = self.pdf.make_stream(b"")
                names |= self._write(stream, [glyph], resources, copy.Resources, _BAKED)
        self._resources(copy.Resources, resources, names)

    def _stream(self, copy: pikepdf.Object, node: Node, context: Node | None, text: TextState | None) -> None:
        keys = node.keys - LEFT_OUT - _ENCODING - {"Resources"}
        membership = self._reader.layers.membership(node.child("OC"))
        if membership and text is not None and not self._bake(membership):
            copy.Subtype, copy.BBox = pikepdf.Name.Form, [0, 0, 0, 0]
            return
        switch = self._switch(membership) if membership and text is None else None
        if "BBox" in node.keys or node.name("Subtype") == "Form":
            copy.Resources = self.content(copy, [node], node.child("Resources") or context, text)
            if switch is not None:
                self._put_under(switch, copy, box(node.get("BBox")) or (-1e6, -1e6, 1e6, 1e6))
        else:
            if switch is not None:  # An image goes inside a form, which can tell its place.
                image = self.pdf.make_stream(b"")
                self._data[copy.objgen[0]] = [b"/Image Do"]
                copy.Subtype, copy.BBox = pikepdf.Name.Form, [-1, -1, 2, 2]
                copy.Resources = {"/XObject": {"/Image": image}}
                self._put_under(switch, copy, (0, 0, 1, 1))
                copy = image
            self._copy_data(copy, node)
        self.entries(copy, node, keys, context)
        # Some producers have an image name its colour space among the resources, which PDFium allows.
        spaces = context.child("ColorSpace") if context else None
        if spaces and (name := node.name("ColorSpace")) and (space := self.value(spaces.get(name))) is not None:
            copy.ColorSpace = space

    def _copy_data(self, copy: pikepdf.Object, node: Node) -> None:
        """An image's or font's bytes stay encoded, unless they come from an external file (7.3.8.2)."""
        assert node.reference
        if "F" in node.keys:
            data = read_content(self._reader, [node], None, outside=True).data
            for last in as_list(node.get("FFilter"))[-1:]:
                if as_name(last) in LEFT_ENCODED:
                    copy.Filter = self.value(last)
        else:
            data = b""
            with self._reader.unlocked(), contextlib.suppress(SourceError):  # The rest can still be drawn.
                data = self._reader.opened.streams.read_stored(node.reference)
            self.entries(copy, node, {"Filter", "DecodeParms"})
        self._data[copy.objgen[0]] = [data]
        self._data_bytes += len(data)

    def _write(
        self,
        stream: pikepdf.Object,
        originals: list[Node],
        source: Node | None,
        copy: pikepdf.Object,
        text: TextState | None,
    ) -> set[str]:
        """Copy the content, add its XObjects and switches to the resources in `copy`, and return its names."""
        data, names, is_outside = read_content(self._reader, originals, source, outside=True)
        self._content_bytes += len(data)
        check_size(self._content_bytes)
        memberships = {
            key: membership
            for key, node in named_resources(self._reader, source, "Properties", names).items()
            if (membership := self._reader.layers.membership(node))
        }
        objects = named_resources(self._reader, source, "XObject", names)
        if text is None:
            _add(copy, "Properties", {key: self._switch(each) for key, each in memberships.items()})
        elif self._reader.layers.content.layers:
            hidden = {key for key, membership in memberships.items() if not self._bake(membership)}
            fonts = named_resources(self._reader, source, "Font", names)
            type3 = {key for key, font in fonts.items() if "CharProcs" in font.keys}
            if hidden or (objects and (type3 or text.type3 or b"Tr" in data)):  # Forms inherit the text state.
                invoke = partial(self._invoke, objects, source, _category(copy, "XObject"))
                with self._reader.unlocked():
                    data = without_hidden(
                        data, hidden, text, type3.__contains__, None if is_outside else invoke
                    )
                objects = objects if is_outside else {}
        self._data[stream.objgen[0]] = [data]
        _add(copy, "XObject", {key: self.value(node.object, source, text) for key, node in objects.items()})
        return names

    def _invoke(
        self, objects: dict[str, Node], context: Node | None, copies: pikepdf.Object, key: str, text: TextState
    ) -> str:
        """A form is baked once for each text state that it inherits, so each copy has a name of its own."""
        with self._reader.reading():
            copy = self.value(objects[key].object, context, text) if key in objects else None
        if copy is None:
            return "Missing"
        name = f"X{copy.objgen[0]}"
        copies["/" + name] = copy
        return name

    def _resources(self, copy: pikepdf.Object, resources: Node | None, names: set[str]) -> None:
        """Pages and forms often share one dictionary of resources, so take only what the content names."""
        for category in NAMED_RESOURCES:
            if resources and (entries := resources.child(category)):
                inner = _category(copy, category)  # Without it, even empty, PDFium would look in the page's.
                if category not in ("Properties", "XObject"):
                    wanted = names | _DEFAULT_COLOUR_SPACES if category == "ColorSpace" else names
                    self.entries(inner, entries, wanted, resources)

    def _bake(self, membership: Membership) -> bool:
        return self.baked.setdefault(membership, self._states.shows(membership))

    def _switch(self, membership: Membership) -> pikepdf.Object:
        if membership not in self.switches:
            group = pikepdf.Dictionary(Type=pikepdf.Name.OCG, Name="", Switch=len(self.switches))
            self.switches[membership] = self.pdf.make_indirect(group)
        return self.switches[membership]

    def _put_under(self, switch: pikepdf.Object, form: pikepdf.Object, corners: tuple[float, ...]) -> None:
        """PDFium does not tell a form's group, so a marked rectangle that is never drawn stands for it."""
        left, bottom, right, top = corners
        rectangle = operands((left, bottom, right - left, top - bottom))
        marker = f"/OC/PdfmediaNever BDC /OC/PdfmediaSwitch BDC {rectangle} re f EMC EMC\n"
        self._data[form.objgen[0]].insert(0, marker.encode())
        properties = _category(form.Resources, "Properties")
        form.OC, properties.PdfmediaNever, properties.PdfmediaSwitch = switch, self._never, switch

    def _switch_page(self) -> list[pikepdf.Dictionary]:
        """A second page with one object under each switch, in order, through which PDFium can reach them."""
        groups = list(self.switches.values())
        if not groups:
            return []
        self.pdf.Root.OCProperties = {"/OCGs": [self._never, *groups], "/D": {"/BaseState": pikepdf.Name.OFF}}
        marked = "".join(f"/OC/S{index} BDC 0 0 1 1 re f EMC\n" for index in range(len(groups)))
        resources = {"/Properties": {f"/S{index}": group for index, group in enumerate(groups)}}
        contents = self.pdf.make_stream(marked.encode())
        return [pikepdf.Dictionary(MediaBox=[0, 0, 3, 3], Contents=contents, Resources=resources)]


def _add(resources: pikepdf.Object, category: str, values: dict[str, Any]) -> None:
    if values:
        entries = _category(resources, category)  # Once, since pikepdf walks the whole of it each time.
        for key, value in values.items():
            if value is not None:
                entries["/" + key] = value


def _category(resources: pikepdf.Object, category: str) -> pikepdf.Object:
    key = "/" + category
    if key not in resources:
        resources[key] = pikepdf.Dictionary()
    return resources[key]
