"""Which cipher a stream is stored under (7.6.5): that of its Crypt filter, of EFF, or of StmF."""

from typing import NamedTuple

import pikepdf

from ..errors import SourceError
from ..read.objects import Node, as_array, as_list, as_name, as_node
from ..text import quoted

_METHODS = {"None": "none", "V2": "rc4", "AESV2": "aes", "AESV3": "aesv3"}


class Ciphers(NamedTuple):
    """Each is `none`, `rc4`, `aes` or `aesv3`."""

    stated: str = "none"
    by_pikepdf: str = "none"
    """What pikepdf undoes when it reads the stream. It overlooks EFF, and some forms of a Crypt filter."""


def ciphers_of(pdf: pikepdf.Pdf, stream: Node, *, embedded: bool) -> Ciphers:
    encrypt = as_node(pdf.trailer.get("/Encrypt")) if pdf.is_encrypted else None
    if encrypt is None:
        return Ciphers()
    if (encrypt.integer("V") or 0) < 4:
        return Ciphers("rc4", "rc4")
    usual = encrypt.name("StmF")
    names, parameters = [as_name(each) for each in as_list(stream.get("Filter"))], stream.get("DecodeParms")
    if "Crypt" not in names:
        embedded = embedded or stream.name("Type") == "EmbeddedFile"
        return Ciphers(_method(encrypt, (embedded and encrypt.name("EFF")) or usual), _method(encrypt, usual))
    own = next(map(as_node, as_list(parameters)[names.index("Crypt") :]), None)
    name = own.name("Name") if own else None
    if (array := as_array(parameters)) is None:
        noticed = own is not None and own.name("Type") == "CryptFilterDecodeParms"
    else:
        noticed = name is not None and len(array) == len(as_array(stream.get("Filter")) or ())
    return Ciphers(_method(encrypt, name), _method(encrypt, name if noticed else usual))


def _method(encrypt: Node, name: str | None) -> str:
    if name in (None, "Identity"):
        return "none"
    filters = encrypt.child("CF")
    described = filters.child(name) if filters else None
    method = _METHODS.get(described.name("CFM") or "None") if described else None
    if method is None:
        raise SourceError(f"The stream is encrypted with the unknown crypt filter {quoted(name)}.")
    return method
