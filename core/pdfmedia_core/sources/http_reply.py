"""What the head of a server's reply says of the file and of the bytes that follow (RFC 9110)."""

import re
from dataclasses import dataclass

import urllib3

_RANGE = re.compile(r"bytes[ =]+(?:(\d{1,19})-(\d{1,19})|\*)/(?:(\d{1,19})|\*)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Reply:
    start: int
    """The offset of the body's first byte."""
    partial: bool
    total: int | None
    """The file's length."""
    encoding: str
    tag: str | None
    modified: str | None

    @classmethod
    def of(cls, response: urllib3.BaseHTTPResponse) -> "Reply":
        headers = response.headers
        encoding = headers.get("Content-Encoding", "").strip().lower()
        encoding = "" if encoding in ("identity", "none") else encoding
        served = _RANGE.fullmatch(headers.get("Content-Range", "").strip()) if response.status != 200 else None
        if served:
            total = int(served[3]) if served[3] else None
        else:
            total = response.length_remaining if response.status == 200 else None
        modified = headers.get("Last-Modified")
        return cls(
            start=int(served[1] or 0) if served else 0,
            partial=response.status != 200,
            total=None if encoding else total,
            encoding=encoding,
            tag=headers.get("ETag"),
            # Some servers date every reply to the moment, which tells nothing of the file.
            modified=modified if modified != headers.get("Date") else None,
        )

    @property
    def condition(self) -> str | None:
        """The value for If-Range, which takes no weak tag."""
        return self.tag if self.tag and not self.tag.startswith("W/") else self.modified

    def is_other_file(self, later: "Reply") -> bool:
        if None not in (self.total, later.total) and self.total != later.total:
            return True
        if self.tag and later.tag and self.encoding == later.encoding:
            return self.tag.removeprefix("W/") != later.tag.removeprefix("W/")
        return None not in (self.modified, later.modified) and self.modified != later.modified
