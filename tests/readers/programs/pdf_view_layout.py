"""Asserts that PdfViewOverlay puts each page where QPdfView paints it. Page n, from 0, has n fifths of blue."""

import itertools
import sys

import numpy as np
from PySide6.QtCore import QMargins
from PySide6.QtGui import QImage
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtWidgets import QApplication

import pdfmedia
from pdfmedia.qt import PdfViewOverlay, QtHost


def painted():
    image = view.viewport().grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    pixels, found = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4), {}
    for index in range(document.page_count):
        rows, columns = (pixels[..., :3] == (255, 0, 51 * index)).all(axis=2).nonzero()
        if rows.size:
            found[index + 1] = tuple(map(int, (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1)))
    return found


def claimed():
    width, height = view.viewport().size().toTuple()
    return {
        page: (max(rect.x, 0), max(rect.y, 0), min(rect.right, width), min(rect.bottom, height))
        for page, rect in overlay._pages().items()
        if rect.x < width and rect.right > 0
    }


application, view = QApplication([]), QPdfView()
view.setDocument(QPdfDocument(view))
view.document().load(sys.argv[1])
view.setDocumentMargins(QMargins(3, 11, 20, 7))
view.setPageSpacing(9)
view.resize(503, 401)
view.show()
with pdfmedia.open(sys.argv[1], host=QtHost(view)) as document:
    overlay = PdfViewOverlay(view, document)
    for paging, zooming, factor, page in itertools.product(view.PageMode, view.ZoomMode, (0.7, 1.9), (1, 2, 3)):
        view.setPageMode(paging)
        view.setZoomMode(zooming)
        view.setZoomFactor(factor)
        overlay.follow(pdfmedia.HostAction("GoTo", page, point=(30, 40)))
        agreed = document.host.run_until(lambda: painted() == claimed(), 30)
        assert agreed and page in claimed(), (paging, zooming, factor, page, painted(), claimed())
