"""A PDF reader with working media on Tk. Run: python examples/tk_reader.py FILE"""

import sys
import tkinter as tk

from PIL import ImageTk

import pdfmedia
from pdfmedia import Ability, Frame, HostAction, Session

SCALE = 1.25


class CanvasSurface(pdfmedia.Surface):
    """Players show frames from their own threads, so each frame is passed to Tk's."""

    def __init__(self, host: "TkHost", session: Session) -> None:
        assert session.plan and session.media.rect
        self.host, self.fit, self.rect = host, session.plan.window.fit, session.media.rect.scaled(SCALE)
        self.size = max(round(self.rect.width), 1), max(round(self.rect.height), 1)
        self.canvas = tk.Canvas(host.canvas, background="black", highlightthickness=0)
        self.canvas.bind("<Button-1>", lambda _: session.toggle())
        self.item = self.canvas.create_image(0, 0, anchor="nw")
        self.frame: Frame | None = None

    def show(self, frame: Frame) -> None:
        self.frame = frame
        self.host.dispatch(self.draw)

    def draw(self) -> None:
        frame, self.frame = self.frame, None
        if frame and self.size and self.canvas.winfo_exists():
            x, y, width, height = map(round, self.fit.place(frame.natural_size, self.size))
            self.photo = ImageTk.PhotoImage(frame.to_image().resize((max(width, 1), max(height, 1))))
            self.canvas.itemconfigure(self.item, image=self.photo)
            self.canvas.coords(self.item, x, y)
            self.canvas.place(x=self.rect.x, y=self.rect.y, width=self.size[0], height=self.size[1])

    def close(self) -> None:
        self.canvas.destroy()


class TkHost(pdfmedia.Host):
    headless = False
    abilities = frozenset({Ability.ANNOTATION, Ability.FIT})

    def __init__(self, canvas: tk.Canvas) -> None:
        super().__init__()
        self.canvas = canvas
        self.pump()

    def pump(self) -> None:
        self.run_until(lambda: False, timeout=0)
        self.canvas.after(5, self.pump)

    def open_surface(self, session: Session, native: bool) -> pdfmedia.Surface:
        return CanvasSurface(self, session) if session.media.rect else pdfmedia.Surface()


class Reader(tk.Tk):
    def __init__(self, path: str) -> None:
        super().__init__()
        self.canvas = tk.Canvas(self, highlightthickness=0)
        self.canvas.pack()
        self.item = self.canvas.create_image(0, 0, anchor="nw")
        self.document = pdfmedia.open(path, host=TkHost(self.canvas))
        self.document.subscribe(self.on_event)
        self.title(pdfmedia.printable(self.document.name))
        click = self.document.click
        self.canvas.bind("<Button-1>", lambda e: self.perform(click(self.page, e.x / SCALE, e.y / SCALE)))
        self.bind("<Left>", lambda _: self.go_to(self.page - 1))
        self.bind("<Right>", lambda _: self.go_to(self.page + 1))
        self.go_to(1)

    def go_to(self, page: int) -> None:
        self.page = min(max(page, 1), self.document.page_count)
        self.draw()
        self.perform(self.document.view(self.page))

    def draw(self) -> None:
        self.photo = ImageTk.PhotoImage(self.document.render_page(self.page, SCALE).to_image())
        self.canvas.itemconfigure(self.item, image=self.photo)
        self.canvas.configure(width=self.photo.width(), height=self.photo.height())

    def perform(self, actions: list[HostAction]) -> None:
        for page in (action.page for action in actions if action.page):
            self.go_to(page)

    def on_event(self, event: pdfmedia.events.Event) -> None:
        if isinstance(event, pdfmedia.events.LayersChanged):
            self.draw()
        elif isinstance(event, pdfmedia.events.Failed):
            print(*event.reasons, sep="\n", file=sys.stderr)


if __name__ == "__main__":
    reader = Reader(sys.argv[1])
    with reader.document:
        reader.mainloop()
