"""Check boxes, radio buttons, faces and captions: what a click does, what scripts see, and what is drawn."""

import pytest
from PIL import Image

from pdfmedia import events
from pdfmedia.scene import Scene, Transform, paint_image
from pdfmedia.testing import PdfBuilder
from scripted import COLOURS, Reader, action, button, buttons

PUSH, RADIO, STAYS_ON, IN_UNISON = 1 << 16, 1 << 15, 1 << 14, 1 << 25


def form(pdf, name, size=9):
    paint = " ".join(str(part // 255) for part in COLOURS[name])
    return pdf.stream(f"{paint} rg 0 0 {size} {size} re f".encode(), f"/Subtype/Form /BBox[0 0 {size} {size}]")


def widget(pdf, place, entries):
    """The widgets stand in a row, 60 points square."""
    return pdf.annotation(
        f"/Subtype/Widget /FT/Btn /F 4 {entries}", (20 + 80 * place, 200, 80 + 80 * place, 260)
    )


def box(pdf, place, name="tick", state="Yes", more=""):
    """Green while it is checked, and otherwise red."""
    widget(pdf, place, f"/T({name}) /AP<</N<</{state} {form(pdf, 'G')} /Off {form(pdf, 'R')}>>>> {more}")
    return pdf


def centre(place):
    return 50 + 80 * place, 70


def page(reader, number=1):
    return reader.document.render_page(number).to_image().convert("RGB")


def row(reader, count=1, number=1):
    image, names = page(reader, number), {value: name for name, value in COLOURS.items()}
    return "".join(names[image.getpixel(centre(place))] for place in range(count))


def after_clicks(pdf, places, count):
    with Reader(pdf, buttons=True, scripts=False) as reader:
        return [(reader.document.click(1, *centre(place)), row(reader, count))[1] for place in places]


def ink(reader, place=0):
    """The bounds of what is black inside a widget's border, from its top left corner."""
    inside = page(reader).crop((23 + 80 * place, 43, 77 + 80 * place, 97))
    return inside.getchannel("R").point(lambda value: 255 * (value < 180)).getbbox()


def test_a_box_with_no_script_is_the_readers_unless_asked_for():
    with Reader(box(PdfBuilder(), 0)) as reader:
        scene = Scene(reader.document, 1)
        scene.place(Transform())
        assert not scene.pointer_pressed(*centre(0))
        assert (reader.document.click(1, *centre(0)), row(reader), reader.host.events) == ([], "R", [])
    assert after_clicks(box(PdfBuilder(), 0), [0, 0], 1) == ["G", "R"]
    assert after_clicks(box(PdfBuilder(), 0, more="/Ff 1"), [0], 1) == ["R"]


def test_a_box_changes_between_its_scripts_for_the_press_and_the_release():
    tell = action("console.println([event.target.value, event.target.isBoxChecked(0)])")
    with Reader(box(PdfBuilder(), 0, more=f"/A{tell} /AA<</D{tell}>>")) as reader:
        seen = [(reader.document.click(1, *centre(0)), row(reader))[1] for _ in range(2)]
        assert (seen, reader.printed) == (["G", "R"], ["Off,false", "Yes,true", "Yes,true", "Off,false"])


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        (RADIO | STAYS_ON, ["GRR", "GRR", "RGR", "RRG"]),
        (RADIO, ["GRR", "RRR", "RGR", "RRG"]),
        (RADIO | STAYS_ON | IN_UNISON, ["GRG", "GRG", "RGR", "GRG"]),
        (0, ["GRG", "RRR", "RGR", "GRG"]),
    ],
)
def test_the_widgets_of_a_field_keep_in_step(flags, rows):
    pdf = PdfBuilder()
    for place, state in enumerate("aba"):
        box(pdf, place, state=state, more=f"/Ff {flags}")
    assert after_clicks(pdf, [0, 0, 1, 2], 3) == rows


@pytest.mark.parametrize("pages", [2, 30])
def test_a_field_follows_on_its_other_pages(pages):
    pdf = PdfBuilder()
    for _ in range(pages):
        pdf.page()
        box(pdf, 0)
    with Reader(pdf, buttons=True, scripts=False) as reader:
        for wanted in "GR":
            reader.document.click(1, *centre(0))
            assert row(reader) == row(reader, number=pages) == wanted


def test_scripts_read_and_set_boxes():
    pdf = PdfBuilder()
    for place in range(3):
        box(pdf, place, "size", str(place), f"/Ff {RADIO} /Opt[(S) (M) (12)] /V/1 /DV/0")
    steps = {
        "": ("RGR", "M string"),
        "f.value = 12": ("RRG", "12 number"),
        "f.checkThisBox(0); f.checkThisBox(1, false)": ("GRR", "S string"),
        "getField('size.1').value = 'Off'": ("RRR", "Off string"),
        "resetForm('size'); f.readonly = true": ("GRR", "S string"),
    }
    sources = [
        f"var f = getField('size'); {each}; console.println(f.value + ' ' + typeof f.value)" for each in steps
    ]
    facts = "console.println([f.type, f.exportValues, f.defaultValue, f.isDefaultChecked(0), f.rect].join(' '))"
    with Reader(buttons(*sources, facts, pdf=pdf), buttons=True) as reader:
        seen = [(reader.press(index), row(reader, 3), reader.printed[-1])[1:] for index in range(len(steps))]
        reader.document.click(1, *centre(2))
        reader.press(len(steps))
        assert (seen, row(reader, 3)) == (list(steps.values()), "GRR")
        assert reader.printed[-1] == "radiobutton S,M,12 S true 20,260,80,200"


@pytest.mark.parametrize("flags", [0, RADIO])
def test_a_box_that_its_writer_left_undrawn_gets_a_border_and_a_mark(flags):
    pdf = PdfBuilder()
    widget(
        pdf, 0, f"/T(tick) /Ff {flags} /V/Off /AP<</N<</Yes<<>>>>>> /MK<</BC[1 0 0] /BG[1 1 0]>> /BS<</W 3>>"
    )
    with Reader(pdf, buttons=True) as reader:
        assert (row(reader), ink(reader), page(reader).getpixel((50, 41))) == ("Y", None, COLOURS["R"])
        scene = Scene(reader.document, 1)
        scene.place(Transform())
        assert paint_image(scene.paint(), Image.new("RGB", (400, 300))).getpixel(centre(0))[:3] == COLOURS["Y"]
        reader.document.click(1, *centre(0))
        left, top, right, bottom = ink(reader)
        assert (left + right, top + bottom) == pytest.approx((54, 54), abs=5)


def test_hyperrefs_radio_buttons_keep_their_border_and_tell_their_values():
    """It writes a placeholder for the checked state, and its names in the escapes of a UTF-16 string."""
    pdf = PdfBuilder()
    for place, name in enumerate((r"\376\377\000x", r"\376\377\000G\000r\000\366\000\337\000e")):
        looks = f"/AP<</N<</{name} {form(pdf, 'B')}>>>> /MK<</BC[1 0 0] /BG[1 1 0] /CA(H)>> /BS<</W 3>>"
        widget(pdf, place, f"/T(r) /Ff {RADIO} {looks}")
    tell = "var r = getField('r'); console.println(r.value); r.value = 'x'"
    with Reader(buttons(tell, pdf=pdf), buttons=True) as reader:
        reader.document.click(1, *centre(1))
        reader.press()
        assert (reader.printed, bool(ink(reader)), ink(reader, 1)) == (["Größe"], True, None)
        assert [page(reader).getpixel((24, y)) for y in (41, 44)] == [COLOURS["R"], COLOURS["Y"]]


@pytest.mark.parametrize("pages", [2, 30])
@pytest.mark.parametrize(
    ("which", "wanted"),
    [("", "GRR"), ("/Fields[(a) (more)]", "GGR"), ("/Fields[<</T(a)>>] /Flags 1", "RRR")],
)
def test_a_reset_button_gives_boxes_their_defaults(pages, which, wanted):
    pdf = PdfBuilder()
    for _ in range(pages):
        pdf.page()
        box(pdf, 0, "a", more="/DV/Yes"), box(pdf, 1, "b", more="/V/Yes"), box(pdf, 2, "more.c")
        widget(pdf, 3, f"/T(reset) /Ff {PUSH} /A<</S/ResetForm {which}>>")
    with Reader(pdf, buttons=True, scripts=False) as reader:
        reader.document.click(1, *centre(2))
        assert [each.kind for each in reader.document.click(1, *centre(3))] == ["ResetForm"]
        assert row(reader, 3) == row(reader, 3, pages) == wanted


def test_a_pop_up_may_move_into_a_region_that_is_patched_already():
    pdf = box(PdfBuilder(), 0)
    widget(pdf, 1, f"/T(tip) /Ff {PUSH} /MK<</TP 1 /I {form(pdf, 'B')}>>")
    steps = "getField('tick').value = 'Yes'", "getField('tip').rect = [40, 240, 60, 220]"
    with Reader(buttons(*steps, pdf=pdf)) as reader:
        scene, readers_own = Scene(reader.document, 1), page(reader)
        scene.place(Transform())
        for step, colour in enumerate("GB"):
            reader.press(step)
            assert paint_image(scene.paint(), readers_own).getpixel(centre(0))[:3] == COLOURS[colour]


@pytest.mark.parametrize(
    ("entries", "faces"),
    [
        ("/AP<</N {R} /R {G} /D {B}>>", "GBRBGR"),
        ("/AP<</N {R} /D {B}>>", "RBRBRR"),
        ("/AP<</N {R} /R {G} /D {B}>> /H/N", "GGRGGR"),
        ("/MK<</TP 1 /I {R} /RI {G} /IX {B}>>", "GBRBGR"),
    ],
)
def test_a_scene_shows_a_buttons_faces(entries, faces):
    pdf = PdfBuilder()
    widget(pdf, 0, f"/T(b) /Ff {PUSH} " + entries.format(**{name: form(pdf, name) for name in "RGB"}))
    with Reader(pdf, buttons=True) as reader:
        scene, readers_own, seen = Scene(reader.document, 1), page(reader), []
        scene.place(Transform())
        moved, over, away = scene.pointer_moved, centre(0), centre(2)
        steps = (moved, over), (scene.pointer_pressed, over), (moved, away), (moved, over)
        for step, at in (*steps, (scene.pointer_released, over), (moved, away)):
            step(*at)
            seen.append(paint_image(scene.paint(), readers_own).convert("RGB").getpixel(over))
        assert seen == [COLOURS[name] for name in faces]


def test_a_face_does_not_stay_on_a_page_that_is_left():
    pdf = PdfBuilder()
    widget(pdf, 0, f"/T(b) /Ff {PUSH} /AP<</N {form(pdf, 'R')} /R {form(pdf, 'G')}>>")
    pdf.page()
    with Reader(pdf, buttons=True) as reader:
        reader.document.pointer_moved(1, *centre(0))
        reader.document.view(2)
        assert row(reader) == "R"


def test_a_caption_is_drawn_in_the_middle_unless_the_font_lacks_it():
    pdf = PdfBuilder()
    widget(pdf, 0, f"/T(b) /Ff {PUSH} /DA(/Helv 14 Tf 0 g) /MK<</CA(Show) /BG[1 1 0]>>")
    captions = "H", "Hide all the answers", r"\u041f\u043e\u043a\u0430", ""
    sources = (f"console.println(b.buttonGetCaption()); b.buttonSetCaption('{each}')" for each in captions)
    with Reader(buttons(*("var b = getField('b');" + each for each in sources), pdf=pdf)) as reader:
        own = ink(reader)
        short, long, foreign, none = [(reader.press(index), ink(reader))[1] for index in range(4)]
        assert (reader.printed[:2], foreign, none) == (["Show", "H"], own, None)
        assert short[2] - short[0] < own[2] - own[0] < long[2] - long[0]
        assert [each[0] + each[2] for each in (own, short)] == pytest.approx([54, 54], abs=2)


def test_a_pop_up_is_placed_at_the_pointer():
    pdf = PdfBuilder()
    pdf.page()
    pdf.annotation(f"/Subtype/Widget /FT/Btn /Ff {PUSH} /T(tip.1) /F 6 /MK<</TP 1 /I {form(pdf, 'B', 20)}>>")
    pdf.annotation("/Subtype/Widget /FT/Btn /T(sheet) /F 6 /MK<</TP 1 /IF<</A[1 1] /SW/B>>>>", (0, 0, 400, 300))
    enter = """var sheet = getField('sheet'), room = sheet.rect;
        sheet.buttonAlignX = 100 * mouseX / (room[2] - room[0] - 20);
        sheet.buttonAlignY = 100 * this.mouseY / (room[1] - room[3] - 20);
        sheet.buttonSetIcon(getField('tip.1').buttonGetIcon()); sheet.hidden = false;"""
    leave = "getField('sheet').hidden = true"
    widget(pdf, 0, f"/T(word) /Ff {PUSH} /AA<</E{action(enter)} /X{action(leave)}>>")
    with Reader(pdf) as reader:
        scene, places = Scene(reader.document, 1), []
        scene.place(Transform(2, 0, 0, 2, 10, 0))
        for move in (lambda: scene.pointer_moved(70, 160), lambda: reader.document.pointer_moved(1, 60, 50)):
            move()
            places.append(page(reader).getchannel("R").point(lambda value: 255 * (value < 128)).getbbox())
            reader.document.pointer_left()
    assert places == [(30, 60, 50, 80), (60, 30, 80, 50)]


@pytest.mark.parametrize("entries", ["", "/Rotate 90 /CropBox[10 20 390 290] /UserUnit 2", "/Rotate 180"])
def test_a_pop_up_is_drawn_where_a_script_has_put_it(entries):
    pdf = PdfBuilder()
    pdf.page(entries=entries)
    tip = f"/Subtype/Widget /FT/Btn /Ff {PUSH} /T(tip) /F 4 /MK<</TP 1 /I {form(pdf, 'B')}>>"
    pdf.annotation(tip, (300, 100, 380, 110))
    follow = "getField('tip').rect = [mouseX, mouseY, mouseX + 20, mouseY - 20]"
    pdf.annotation(f"/Subtype/Widget /FT/Btn /Ff {PUSH} /T(word) /A{action(follow)}", (0, 0, 400, 300))
    with Reader(pdf) as reader:
        scene, readers_own = Scene(reader.document, 1), page(reader)
        scene.place(Transform())
        for x, y in (30, 60), (200, 150), (40, 70):
            reader.document.click(1, x, y)
            for image in page(reader), paint_image(scene.paint(), readers_own):
                blue = image.getchannel("R").point(lambda value: 255 * (value < 128))
                assert blue.getbbox() == (x, y, x + 20, y + 20)


def test_a_button_that_takes_clicks_stays_where_it_takes_them():
    pdf = PdfBuilder()
    flee = action("event.target.rect = [0, 20, 20, 0]")
    widget(pdf, 0, f"/T(b) /Ff {PUSH} /AP<</N {form(pdf, 'R')}>> /A{flee}")
    with Reader(pdf) as reader:
        assert (reader.document.click(1, *centre(0)), row(reader)) == ([], "R")


LOOKS = """alignment borderStyle borderWidth buttonAlignX buttonAlignY buttonFitBounds buttonPosition
    buttonScaleHow buttonScaleWhen bgColor borderColor fgColor fillColor highlight lineWidth print
    readonly rect rotation strokeColor style textColor textFont textSize userName"""


@pytest.mark.parametrize("value", ["color.red", "border.d", "font.HelvB", "-1e99", "NaN", "null", "['RGB']"])
def test_setting_a_look_never_cancels_a_script(value):
    pdf = box(PdfBuilder(), 0)
    pdf.annotation("/Subtype/Widget /FT/Tx /T(text)")
    sets = "".join(
        f"getField('{name}').{each} = {value};" for name in ("tick", "text") for each in LOOKS.split()
    )
    with Reader(buttons(sets + "getField('tick').value = 'Yes'", pdf=pdf)) as reader:
        assert (reader.press(), reader.notices, row(reader)) == ([], [], "G")


def test_colours_are_drawn_and_read_back():
    pdf = PdfBuilder()
    widget(pdf, 0, f"/T(b) /Ff {PUSH} /MK<</BG[1 0 0]>>")
    swap = "var b = getField('b'); b.fillColor = color.equal(b.fillColor, color.red) ? color.blue : color.red"
    button(pdf, swap)
    with Reader(pdf) as reader:
        assert [(reader.press(), row(reader))[1] for _ in range(2)] == ["B", "R"]


def test_a_dropped_script_leaves_a_box_as_it_was():
    sources = "getField('tick').value = 'Yes'; print()", "console.println(getField('tick').value)"
    with Reader(buttons(*sources, pdf=box(PdfBuilder(), 0))) as reader:
        reader.press(0), reader.press(1)
        assert (reader.printed, reader.host.events_of(events.AnnotationsChanged)) == (["Off"], [])
