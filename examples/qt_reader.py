"""The least that a Qt reader needs. Run: python examples/qt_reader.py FILE"""

import sys

from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QApplication, QLabel

import pdfmedia
from pdfmedia.qt import MediaOverlay, QtHost, to_qimage

application = QApplication([])
page = QLabel(scaledContents=True)  # Stands for your own page widget.
with pdfmedia.open(sys.argv[1], host=QtHost(page), policy=pdfmedia.Policy(keep_awake=True)) as document:
    overlay = MediaOverlay(page, document)

    def show(number: int) -> None:
        page.setPixmap(QPixmap(to_qimage(document.render_page(number))))
        overlay.set_page(number)
        document.view(number)

    overlay.action.connect(lambda action: action.page and show(action.page))
    show(1)
    page.show()
    application.exec()
