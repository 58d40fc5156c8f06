"""One page at a time on PyQt6. Arguments: TOOLKIT FILE."""

import remote
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPixmap
from PyQt6.QtWidgets import QApplication, QLabel

from pdfmedia.qt import MediaOverlay, QtHost, to_qimage


class Page(QLabel):
    def mousePressEvent(self, event):
        remote.clicks.append(event.position())


def show(number):
    page.setPixmap(QPixmap(to_qimage(document.render_page(number))))
    overlay.set_page(number)
    document.view(number)


application = QApplication(["test"])
page = Page(windowTitle="Test host", focusPolicy=Qt.FocusPolicy.StrongFocus)
document = remote.open_document(host := QtHost(page))
overlay = MediaOverlay(page, document)
overlay.action.connect(lambda action: action.page and show(action.page))
overlay.action.connect(lambda action: remote.actions.append((action.target, action.by_user)))
show(1)
page.resize(page.sizeHint())
page.show()
page.setFocus()
remote.serve(host, globals())
