"""Work grows no faster than the document, and none of it keeps the host's thread waiting."""

import io
import sys
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pikepdf
import pytest

import pdfmedia
from kit import CENTRE
from pdfmedia import Policy, events
from pdfmedia.errors import LayerError
from pdfmedia.testing import PdfBuilder
from pdfmedia_core.layers import content
from pdfmedia_core.read.objects import Node
from scripted import action
from web import serving

FORM = "/Subtype/Form /BBox[0 0 400 300]"
HERE = Policy(isolation="none", prepare_ahead=False)


def steps(work):
    """How many lines of Python it runs on this thread."""
    count, before = 0, sys.gettrace()

    def trace(*_):
        nonlocal count
        count += 1
        return trace

    sys.settrace(trace)
    try:
        work()
    finally:
        sys.settrace(before)
    return count


def layered(count, configuration=""):
    pdf = PdfBuilder()
    groups = [pdf.add(f"<</Type/OCG /Name(L{n})>>") for n in range(count)]
    pdf.catalog = f"/OCProperties<</OCGs[{' '.join(groups)}] /D<<{configuration.format(*groups)}>>>>"
    return pdf, groups


def sharing(count, *, pages):
    """Each form has a font, a pattern and a colour space of its own, all in one dictionary of resources."""
    pdf, _ = layered(1)
    resources = pdf.add()
    uses = "/C{0} cs /Pattern cs /P{0} scn /F{0} 9 Tf 0 0 2 2 re f"
    cell = f"/PatternType 1 /PaintType 1 /TilingType 1 /BBox[0 0 8 8] /XStep 8 /YStep 8 /Resources {resources}"
    made = {
        "XObject": lambda n: f"/X{n} " + pdf.stream(uses.format(n).encode(), f"{FORM} /Resources {resources}"),
        "Pattern": lambda n: f"/P{n} " + pdf.stream(b"0 0 1 1 re f", cell),
        "Font": lambda n: f"/F{n}<</Type/Font /Subtype/Type1 /BaseFont/Helvetica>>",
        "ColorSpace": lambda n: f"/C{n}[/CalGray<</WhitePoint[1 1 1]>>]",
    }
    pdf.replace(
        resources, "<<" + "".join(f"/{k}<<{' '.join(map(v, range(count)))}>>" for k, v in made.items()) + ">>"
    )
    calls = [f"/X{n} Do " for n in range(count)]
    for each in calls if pages else ["".join(calls)]:
        pdf.page(each, f"/Resources {resources}")
    return pdf


def draw_all(document):
    for page in range(1, document.page_count + 1):
        document.render_page(page, 0.1)
        document.layers.on_page(page)


def movies(count):
    pdf = PdfBuilder()
    for n in range(count):
        pdf.annotation(f"/Subtype/Movie /T(m{n}) /Movie<</F(a.mp4)>>")
        pdf.annotation(f"/Subtype/Link /A<</S/Movie /T(m{n})>>")
    return pdf


def uneven_tree(count):
    with pikepdf.new() as pdf:
        for _ in range(count):
            pdf.add_blank_page()
        root = pdf.Root.Pages
        kids = list(root.Kids)
        root.Kids = [pdf.make_indirect(pikepdf.Dictionary(Kids=kids[:2], Count=2, Parent=root)), *kids[2:]]
        pdf.save(out := io.BytesIO())
    return out.getvalue()


def turn_off(document):
    for number in range(len(document.layers)):
        document.layers.set(f"L{number}", False)


GROWING = {
    "forms that share resources": (lambda n: sharing(n, pages=False), draw_all),
    "pages that share resources": (lambda n: sharing(n, pages=True), draw_all),
    "layers": (lambda n: layered(n)[0], turn_off),
    "movie actions": (movies, lambda document: document.media(1)),
    "pages in an uneven tree": (uneven_tree, lambda d: [d.page_size(n + 1) for n in range(d.page_count)]),
}


@pytest.mark.parametrize("case", GROWING)
def test_ten_times_the_document_is_ten_times_the_work(open_document, case):
    make, work = GROWING[case]
    few, few, many = (steps(lambda d=open_document(make(n), policy=HERE): work(d)) for n in (10, 10, 100))  # noqa: B008
    assert many < 12 * few


def test_many_layers_change_as_one(open_document):
    document, told = open_document(layered(40, "/RBGroups[[{0} {1}]] /Locked[{2}]")[0]), []
    layers = document.layers
    document.subscribe(told.append)
    with pytest.raises(LayerError, match="'L2' is locked"):
        layers.set_many({"L3": False, "L2": False})
    layers.set_many({"L9": False, layers.find("L1"): True, "L4": False, "L5": True})
    document.host.run_until(lambda: False, 0)
    assert [[each.name for each in event.layers] for event in told] == [["L0", "L1", "L4", "L9"]]
    assert [each.name for each in layers if not layers.is_on(each)] == ["L0", "L4", "L9"]


def hiding(pages):
    """The first page's buttons hide and show the field `note`, which has a red widget on each page."""
    pdf = PdfBuilder()
    field, face = pdf.add("<</T(note) /FT/Btn>>"), pdf.stream(b"1 0 0 rg 0 0 400 300 re f", FORM)
    for number in range(pages):
        pdf.page()
        pdf.annotation(
            f"/Subtype/Widget /Parent {field} /T({number}) /AP<</N {face}>> /A<</S/Named /N/NextPage>>"
        )
        if number == 0:
            pdf.annotation("/Subtype/Link /A<</S/Hide /T(note)>>", (0, 290, 10, 300))
            pdf.annotation("/Subtype/Link /A<</S/Hide /T(note.30) /H false>>", (20, 290, 30, 300))
    return pdf


def test_a_hide_by_name_reads_no_other_page_on_the_hosts_thread(monkeypatch):
    read, each_child = [], Node.each_child

    def spy(node, key):
        read.extend([threading.current_thread()] * (key == "Annots"))
        return each_child(node, key)

    monkeypatch.setattr(Node, "each_child", spy)
    with pdfmedia.open(hiding(40).to_bytes(), policy=HERE) as document:
        pages = set()
        document.subscribe(
            lambda event: isinstance(event, events.AnnotationsChanged) and pages.update(event.pages)
        )
        document.view(1)
        document.click(1, 5, 5)
        document.click(1, 25, 5)
        assert read.count(threading.current_thread()) <= 3
        for _ in "before the search is taken in", "after":
            assert [bool(document.hit_test(page, *CENTRE)) for page in (1, 30, 31, 40)] == [
                False,
                False,
                True,
                False,
            ]
            assert document.render_page(40).to_image().getpixel(CENTRE) == (255, 255, 255)
            assert document.host.run_until(lambda: len(pages) == 40, 20)


@pytest.mark.parametrize("holder", ["form", "image", "layers"])
def test_the_lock_is_free_while_a_stream_is_fetched_or_decoded(monkeypatch, holder):
    begun, may_end = threading.Event(), threading.Event()

    def wait(result):
        begun.set()
        may_end.wait(30)
        return result

    with serving(lambda request: wait(request).ranged(b"q Q")) as server:
        pdf, _ = layered(1)
        kind = "/Subtype/Image /Width 1 /Height 1" if holder == "image" else FORM
        outside = f"/F<</FS/URL /F({server.url})>>" * (holder != "layers")
        pdf.page("/X Do", f"/Resources<</XObject<</X {pdf.stream(b'q Q', f'{kind} {outside}')}>>>>")
        pdf.page()
        if holder == "layers":
            names_in = content._names_in
            monkeypatch.setattr(
                content, "_names_in", lambda data: names_in(wait(data) if data == b"q Q" else data)
            )
        policy = Policy(isolation="none", network="allow")
        with pdfmedia.open(pdf.to_bytes(), policy=policy) as document, ThreadPoolExecutor(2) as pool:
            slow = pool.submit(document.layers.on_page if holder == "layers" else document.render_page, 1)
            try:
                assert begun.wait(30)
                assert pool.submit(document.media, 2).result(5) == ()
            finally:
                may_end.set()
            slow.result(30)


def test_long_work_gives_way_to_a_thread_that_waits(open_document):
    pdf = PdfBuilder()
    for _ in range(3000):
        pdf.annotation("/Subtype/Link /A<</S/Named /N/NextPage>>")
    document, turns = open_document(pdf, policy=HERE), 0
    with ThreadPoolExecutor(1) as pool:
        with document.lock:
            reading = pool.submit(document.media, 1)
            while not document.lock.is_wanted:
                pass
        while not reading.done():
            with document.lock:
                turns += bool(document._reader._annotations._on_page) ^ bool(document._reader._pages)
    assert turns > 1
    assert len(document.annotations(1)) == 3000


@pytest.mark.filterwarnings("ignore:Unexpected end of stream")
def test_heavy_content_is_parsed_in_pieces_to_the_same_end(open_document, monkeypatch):
    pdf, (group,) = layered(1, "/OFF[{0}]")
    awkward = b"BT (a Tj f n) Tj ET % f n Q\nBI /W 8 /H 1 /BPC 8 /CS/G ID  f n Q c EI [1 2] 0 d\n"
    data = b"0 0 1 rg 0 0 400 300 re f /OC/A BDC 1 0 0 rg " + (awkward + b"0 0 400 300 re f ") * 300 + b"EMC"
    face = pdf.stream(
        zlib.compress(data), f"{FORM} /Filter/FlateDecode /Resources<</Properties<</A {group}>>>>"
    )
    pdf.annotation(f"/Subtype/Stamp /AP<</N {face}>>")
    whole = content.without_hidden(data, {"A"}, content.TextState(), bool, None)
    sizes, parse = [], pikepdf.parse_content_stream
    monkeypatch.setattr(
        pikepdf, "parse_content_stream", lambda s: sizes.append(len(s.read_bytes())) or parse(s)
    )
    monkeypatch.setattr(content, "_PIECE", 333)
    assert content.without_hidden(data, {"A"}, content.TextState(), bool, None).split() == whole.split()
    assert open_document(pdf, policy=HERE).render_page(1).to_image().getpixel(CENTRE) == (0, 0, 255)
    assert max(sizes) < len(data) / 4


def test_content_is_not_cut_where_an_image_only_seems_to_end(monkeypatch):
    image = b"BI /W 20 /H 1 /BPC 8 /CS/G ID \xff\xff EI \xff(" + b"\xff" * 12 + b" EI\n"
    data = (image + b"q 0 0 1 1 re f Q q Q q Q q Q\n") * 50
    whole = content.without_hidden(data, (), content.TextState(), bool, None)
    monkeypatch.setattr(content, "_PIECE", 100)
    assert content.without_hidden(data, (), content.TextState(), bool, None).split() == whole.split()


def test_a_script_straight_after_a_hide_sees_a_far_field_hidden():
    pdf, told = hiding(40), []
    asking = action("app.alert(getField('note.20').hidden + ' ' + getField('other').hidden)")
    pdf.annotation("/Subtype/Widget /T(other)")
    pdf.annotation(f"/Subtype/Link /A<</S/Hide /T(note) /Next{asking}>>")
    with pdfmedia.open(pdf.to_bytes(), policy=replace(HERE, scripts=True)) as document:
        document.subscribe(lambda event: isinstance(event, events.ScriptNotice) and told.append(event.message))
        document.click(40, *CENTRE)
        assert document.host.run_until(lambda: bool(told), 20)
    assert told == ["The document says: true false"]


def test_what_is_shown_during_the_search_outlasts_it():
    pdf, pages = hiding(40), set()
    own = pdf.annotation("/Subtype/Widget /T(note) /A<</S/Named /N/NextPage>>")
    pdf.annotation(f"/Subtype/Link /A<</S/Hide /T(note) /Next<</S/Hide /T {own} /H false>>>>", (0, 290, 9, 300))
    with pdfmedia.open(pdf.to_bytes(), policy=HERE) as document:
        document.subscribe(lambda event: pages.update(event.pages))
        document.click(40, 5, 5)
        assert document.host.run_until(lambda: len(pages) == 40, 20)
        assert [bool(document.hit_test(page, *CENTRE)) for page in (39, 40)] == [False, True]
