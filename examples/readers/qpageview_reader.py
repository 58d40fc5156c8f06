"""qpageview on PyQt6, with working media. Run: examples/readers/run qpageview FILE"""

import sys

import qpageview
from PyQt6.QtGui import QTransform
from PyQt6.QtWidgets import QApplication

import pdfmedia
from pdfmedia import qt, scene


def pages():
    for page in view.visiblePages():
        corner = page.pos() + view.layoutPosition()
        yield page.pageNumber + 1, page.transform() * QTransform.fromTranslate(corner.x(), corner.y())


application = QApplication(sys.argv)
view = qpageview.View()
view.loadPdf(sys.argv[1])
host, consents = qt.QtHost(view), dict.fromkeys(pdfmedia.Consent, "ask")
policy = pdfmedia.Policy(scripts=True, buttons=True, keep_awake=True, ask=host.ask_consent, **consents)
with pdfmedia.open(sys.argv[1], host=host, policy=policy) as document:
    area, current = view.viewport(), view.currentPageNumber
    options = scene.SceneOptions(media_only=False)  # qpageview itself follows no link.
    overlay = qt.ViewportOverlay(area, document, lambda: dict(pages()), current=current, options=options)
    overlay.action.connect(lambda action: action.page and view.setCurrentPageNumber(action.page))
    view.showMaximized()
    application.exec()
