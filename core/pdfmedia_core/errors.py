"""Every exception that pdfmedia raises on purpose."""


class PdfMediaError(Exception):
    """The base of our errors. The message is a sentence fit to show to a user."""


class DocumentError(PdfMediaError):
    """The document cannot be read, or has no such page."""


class PasswordError(DocumentError):
    """The document is encrypted, and the password is missing or wrong."""


class SourceError(PdfMediaError):
    """The bytes of a clip or file cannot be had."""


class FileChangedError(DocumentError, SourceError):
    """The document's file has been written over since it was opened. Open it again."""


class LimitError(PdfMediaError):
    """The input is past one of the stated limits."""


class ExtractionError(PdfMediaError):
    """Files cannot or may not be extracted."""


class LayerError(PdfMediaError):
    """A layer or configuration is unknown, ambiguous or locked."""


class SystemFileError(PdfMediaError):
    """The description of a machine has a mistake."""


class HostError(PdfMediaError):
    """The program that embeds pdfmedia has made a mistake."""


class PlayerError(PdfMediaError):
    """A player cannot play this clip."""


class UnavailableError(PdfMediaError):
    """A library, program or device is missing. `cure` says how to get it."""

    def __init__(self, problem: str, cure: str = "") -> None:
        super().__init__(f"{problem} {cure}".strip())
        self.problem = problem
        """What is missing."""
        self.cure = cure
        """How to get it."""
