"""Qt's QPdfView, with working media. Run: examples/readers/run qpdfview FILE"""

import sys

from PySide6.QtGui import QShortcut
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtWidgets import QApplication

import pdfmedia
from pdfmedia.qt import PdfViewOverlay, QtHost

application = QApplication(sys.argv)
view = QPdfView(pageMode=QPdfView.PageMode.MultiPage)
view.setDocument(QPdfDocument(view))
view.document().load(sys.argv[1])
QShortcut("Ctrl++", view, lambda: view.setZoomFactor(view.zoomFactor() * 1.25))
QShortcut("Ctrl+-", view, lambda: view.setZoomFactor(view.zoomFactor() / 1.25))

host = QtHost(view)
consents = dict.fromkeys(pdfmedia.Consent, "ask")
policy = pdfmedia.Policy(scripts=True, buttons=True, keep_awake=True, ask=host.ask_consent, **consents)
with pdfmedia.open(sys.argv[1], host=host, policy=policy) as document:
    overlay = PdfViewOverlay(view, document)
    overlay.action.connect(overlay.follow)
    view.resize(1040, 640)
    view.show()
    application.exec()
