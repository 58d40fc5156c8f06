"""A PDF reader with working media on Tk. Run: python examples/tk_reader.py FILE"""

import sys
import tkinter as tk

from PIL import ImageTk

import pdfmedia
from pdfmedia.scene import SceneOptions, Viewport, paint_image

SCALE = 1.25


class Reader(tk.Tk):
    def __init__(self, document: pdfmedia.Document) -> None:
        super().__init__()
        self.title(pdfmedia.printable(document.name))
        self.document, self.label = document, tk.Label(self, borderwidth=0)
        self.view = view = Viewport(document, SceneOptions(controller=True, draw_posters=False))
        view.on_change = lambda _: setattr(self, "stale", True)
        view.on_action = lambda action: self.go_to(action.page or self.page)
        self.label.bind("<Motion>", lambda event: view.pointer_moved(event.x, event.y))
        self.label.bind("<ButtonPress-1>", lambda event: view.pointer_pressed(event.x, event.y))
        self.label.bind("<ButtonRelease-1>", lambda event: view.pointer_released(event.x, event.y))
        self.label.bind("<Leave>", lambda _: view.pointer_left())
        self.bind("<Key>", lambda event: view.key_pressed(event.keysym) or self.turn(event.keysym))
        self.label.pack()
        self.go_to(1)
        self.pump()

    def turn(self, key: str) -> None:
        self.go_to(self.page + {"Left": -1, "Prior": -1, "Right": 1, "Next": 1}.get(key, 0))

    def go_to(self, page: int) -> None:
        self.page = min(max(page, 1), self.document.page_count)
        self.image, self.stale = self.document.render_page(self.page, SCALE).to_image(), True
        whole = pdfmedia.Rect(0, 0, *self.image.size)
        self.view.place({self.page: whole}, whole)
        self.view.report()

    def pump(self) -> None:
        self.document.host.run_until(lambda: False, timeout=0)
        if self.stale:
            self.photo, self.stale = ImageTk.PhotoImage(paint_image(self.view.paint(), self.image)), False
            self.label.configure(image=self.photo)
        self.after(5, self.pump)


if __name__ == "__main__":
    host = pdfmedia.Host()
    host.headless = False
    with pdfmedia.open(sys.argv[1], host=host, policy=pdfmedia.Policy(keep_awake=True)) as opened:
        Reader(opened).mainloop()
