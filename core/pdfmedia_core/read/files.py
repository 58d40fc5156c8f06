"""File specification dictionaries, embedded file streams and collection items (7.11)."""

import contextlib
from functools import cached_property

from ..files.names import decodings
from ..model.files import CollectionValue, EmbeddedFile, FileSpec, MacInfo, Reference
from .objects import Node, as_array, as_bytes, as_date, as_node, as_number, as_text, decode_text

_PLATFORM_KEYS = {"win32": ("DOS", "Unix", "Mac"), "darwin": ("Unix", "Mac", "DOS")}


class FileReader:
    """`platform`, a value of `sys.platform`, orders the names that are meant for one system."""

    def __init__(self, catalog: Node, platform: str) -> None:
        self._catalog = catalog
        self._keys = ("UF", "F", *_PLATFORM_KEYS.get(platform, ("Unix", "Mac", "DOS")))
        self._known: dict[Reference, FileSpec] = {}

    def read(self, value: object, where: str) -> FileSpec | None:
        """A string or a dictionary, or a bare embedded file stream where a producer left the dictionary out."""
        if (name := as_bytes(value)) is not None:
            return FileSpec({"F": _unmarked(name)}, where=where)
        node = as_node(value, where)
        if node is None:
            return None
        spec = self._known.get(node.reference) if node.reference else None
        if spec is None:
            file = _embedded(node)
            spec = FileSpec({}, embedded={"F": file}, where=node.where) if file else self._dictionary(node)
            if node.reference:
                self._known[node.reference] = spec
        return spec if spec.names or spec.embedded or spec.file_system else None

    def _dictionary(self, node: Node) -> FileSpec:
        names = {key: name for key in self._keys if (name := node.string(key))}
        if "UF" in names:
            names["UF"] = _unicode_name(names["UF"])
        embedded, related = {}, {}
        if files := node.child("EF"):
            for key in (*self._keys, *sorted(files.keys - set(self._keys))):
                if file := _embedded(files.child(key)):
                    embedded[key] = file
        if companions := node.child("RF"):
            related = {key: _related(companions.get(key)) for key in sorted(companions.keys)}
        halves = [as_bytes(half) for half in as_array(node.get("ID")) or ()]
        return FileSpec(
            names={key: _unmarked(name) for key, name in names.items() if name},
            file_system=node.name("FS"),
            identifier=(halves[0] or b"", halves[1] or b"") if len(halves) == 2 else None,
            volatile=node.boolean("V") is True,
            description=node.text("Desc") or "",
            relationship=node.name("AFRelationship"),
            embedded=embedded,
            related=related,
            item=self._item(node.child("CI")),
            where=node.where,
        )

    @cached_property
    def _field_types(self) -> dict[str, str | None]:
        collection = self._catalog.child("Collection")
        schema = collection.child("Schema") if collection else None
        if schema is None:
            return {}
        return {key: field.name("Subtype") for key in schema.keys if (field := schema.child(key))}

    def _item(self, node: Node | None) -> dict[str, CollectionValue]:
        item = {}
        for key in sorted(node.keys - {"Type"}) if node else ():
            assert node
            value, prefix = node.get(key), ""
            if subitem := as_node(value):
                value, prefix = subitem.get("D"), subitem.text("P") or ""
            item[key] = _typed(value, self._field_types.get(key), prefix)
        return item


def _typed(value: object, field_type: str | None, prefix: str) -> CollectionValue:
    text, number = as_text(value), as_number(value)
    if field_type == "D" and (date := as_date(value)):
        return CollectionValue(date, prefix)
    if field_type == "N" and text is not None:
        with contextlib.suppress(ValueError):
            number = as_number(float(text))
    if field_type == "S" and number is not None:
        return CollectionValue(str(number), prefix)
    return CollectionValue(text if number is None else number, prefix)


def _unicode_name(name: bytes) -> bytes:
    """UF is a text string, but some producers write bare UTF-8 there."""
    with contextlib.suppress(UnicodeDecodeError):
        return name.decode("utf-8-sig").encode()
    return decode_text(name).encode()


def _unmarked(name: bytes) -> bytes:
    """Some producers write a text string with a byte-order mark where bytes belong."""
    return decode_text(name).encode() if name.startswith((b"\xfe\xff", b"\xff\xfe", b"\xef\xbb\xbf")) else name


def _related(value: object) -> tuple[tuple[str, EmbeddedFile], ...]:
    items = as_array(value) or []
    pairs = ((as_bytes(n), _embedded(as_node(s))) for n, s in zip(items[::2], items[1::2], strict=False))
    return tuple((decodings(_unmarked(name or b""))[0], file) for name, file in pairs if file)


def _embedded(node: Node | None, *, with_mac: bool = True) -> EmbeddedFile | None:
    if node is None or not node.is_stream or node.reference is None:
        return None
    content_type = node.name("Subtype") or node.text("Subtype")
    parameters = node.child("Params")
    if parameters is None:
        return EmbeddedFile(node.reference, content_type)
    mac = parameters.child("Mac") if with_mac else None
    return EmbeddedFile(
        node.reference,
        content_type,
        size=parameters.integer("Size"),
        created=as_date(parameters.get("CreationDate")),
        modified=as_date(parameters.get("ModDate")),
        checksum=parameters.string("CheckSum"),
        mac=_mac(mac) if mac else None,
    )


def _mac(node: Node) -> MacInfo:
    codes = ((node.integer(key) or 0) & 0xFFFFFFFF for key in ("Subtype", "Creator"))
    file_type, creator = (code.to_bytes(4).decode("mac_roman") if code else "" for code in codes)
    return MacInfo(file_type, creator, _embedded(node.child("ResFork"), with_mac=False))
