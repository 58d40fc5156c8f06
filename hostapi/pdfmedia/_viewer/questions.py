"""The questions that the viewer puts to its user."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QInputDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from .. import Consent, ConsentRequest


class Questions:
    """Modal dialogs. None is shown, and nothing is agreed to, while there is no `window` for them."""

    def __init__(self, window: QWidget) -> None:
        self.window: QWidget | None = window
        """None while the audience would see a question."""

    def confirm(self, title: str, text: str, yes: str) -> bool | None:
        """Whether the user chose the button `yes`, or None if it could not be asked."""
        if self.window is None:
            return None
        box = QMessageBox(QMessageBox.Icon.Question, title, text, parent=self.window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        agreed = box.addButton(yes, QMessageBox.ButtonRole.AcceptRole)
        box.setDefaultButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
        box.exec()
        box.deleteLater()
        return box.clickedButton() is agreed

    def consents(self, requests: Sequence[ConsentRequest]) -> set[Consent]:
        """Those that the user allows. Each of several has a box to untick."""
        dialog = QDialog(self.window)
        dialog.setWindowTitle("Allow this document?")
        grid, boxes = QGridLayout(dialog), {each.consent: QCheckBox() for each in requests}
        for row, request in enumerate(requests):
            box = boxes[request.consent]
            box.setChecked(True)
            box.setAccessibleName(request.question)
            grid.addWidget(box, row, 0)
            box.setVisible(len(requests) > 1)
            grid.addWidget(QLabel(request.question, wordWrap=True, textFormat=Qt.TextFormat.PlainText), row, 1)
        buttons = QDialogButtonBox()
        buttons.addButton("&Allow", QDialogButtonBox.ButtonRole.AcceptRole).clicked.connect(dialog.accept)
        refuse = buttons.addButton("&Don't allow", QDialogButtonBox.ButtonRole.RejectRole)
        refuse.clicked.connect(dialog.reject)
        grid.addWidget(buttons, len(requests), 0, 1, 2)
        grid.setColumnMinimumWidth(1, 420)
        grid.setVerticalSpacing(14)
        grid.setSizeConstraint(QGridLayout.SizeConstraint.SetFixedSize)
        refuse.setDefault(True)
        refuse.setFocus()
        agreed = self.window is not None and dialog.exec()
        dialog.deleteLater()
        return {consent for consent, box in boxes.items() if agreed and box.isChecked()}

    def file_to_open(self, folder: Path | None) -> Path | None:
        if self.window is None:
            return None
        kinds = "PDF files (*.pdf *.PDF);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self.window, "Open a PDF", str(folder or ""), kinds)
        return Path(name) if name else None

    def password(self) -> str | None:
        if self.window is None:
            return None
        label, hidden = "The document is encrypted. Its password:", QLineEdit.EchoMode.Password
        password, given = QInputDialog.getText(self.window, "Password", label, hidden)
        return password if given else None
