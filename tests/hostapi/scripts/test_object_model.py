"""What scripts can see and do, and what becomes of those that need more."""

from types import SimpleNamespace

import pytest

from pdfmedia import Policy, events
from pdfmedia.plugin import hookimpl
from pdfmedia.testing import FakePlayer, ManualClock, PdfBuilder, RecordingHost
from scripted import Reader, action, button, buttons, js


def printed(*expressions, pdf=None):
    with Reader(buttons("".join(f"console.println({each});" for each in expressions), pdf=pdf)) as reader:
        assert reader.press() == []
        return reader.printed


def titles(reader):
    return [each.title for each in reader.document.annotations(1) if each.title != "go"]


def with_fields(*sources):
    pdf = PdfBuilder()
    for name, flags in (("menu.a", 4), ("menu.b", 2), ("twin", 0), ("twin", 0)):
        pdf.annotation(f"/Subtype/Widget /T({name}) /F {flags} /A<</S/Hide /T({name})>>")
    return buttons(*sources, pdf=pdf)


def with_layers():
    pdf = PdfBuilder()
    sea, land = (pdf.add(f"<</Type/OCG /Name({name})>>") for name in ("sea", "land"))
    pdf.catalog = f"/OCProperties<</OCGs[{sea} {land}] /D<</OFF[{sea}] /RBGroups[[{sea} {land}]]>>>>"
    pdf.page("/OC /L BDC EMC", f"/Resources<</Properties<</L {sea}>>>>")
    return pdf


def test_document_level_scripts_run_once_and_leave_their_names():
    pdf = buttons(
        "console.println(twice(SIZE) + ' ' + ++count)", "let own = 1; var zoom = 2; color = zoom; color++"
    )
    library = action("const SIZE = 21; var count = 0, path = 'mine'; function twice(n) { return 2 * n; }")
    pdf.catalog = f"/Names<</JavaScript<</Names[(a) {library}]>>>>"
    with Reader(pdf) as reader:
        assert [reader.press(index) for index in (0, 1, 1, 0)] == [[]] * 4
        assert reader.printed == ["42 1", "42 2"]


def test_this_and_event():
    tell = action("console.println([event.type, event.name, event.targetName, event.shift, pageNum])")
    pdf = PdfBuilder()
    pdf.page()
    pdf.page(entries=f"/AA<</O{tell} /C{tell}>>")
    pdf.annotation(f"/Subtype/Widget /T(go) /A{tell} /AA<</PV{tell}>>")
    with Reader(pdf) as reader:
        reader.document.view(2)
        reader.press(page=2)
        reader.document.view(1)
    assert reader.printed == [
        "Page,Open,,false,1",
        "Field,InView,go,false,1",
        "Field,Mouse Up,go,false,1",
        "Page,Close,,false,1",
    ]
    assert printed("event.target.name", "this.numPages", "event.target.doc === this") == ["go", "1", "true"]


def test_turning_pages_is_left_to_the_host():
    pdf = buttons("this.pageNum++", "app.execMenuItem('LastPage')", "pageNum--")
    pdf.page(), pdf.page()
    with Reader(pdf) as reader:
        turns = [[(each.kind, each.page) for each in reader.press(index)] for index in range(3)]
    assert turns == [[("GoTo", 2)], [("GoTo", 3)], []]


def test_fields_are_shown_and_hidden_by_name_parent_and_widget():
    sources = "getField('menu').hidden = false", "getField('twin.1').display = display.noView"
    with Reader(with_fields(*sources, "getField({cName: 'twin'}).hidden = true")) as reader:
        seen = [(reader.press(index), titles(reader))[1] for index in range(3)]
    assert seen == [["menu.a", "menu.b", "twin", "twin"], ["menu.a", "menu.b", "twin"], ["menu.a", "menu.b"]]


def test_a_script_sees_what_hide_actions_and_the_user_have_done():
    with Reader(with_fields("console.println(getField('menu.a').display + ' ' + getField('x'))")) as reader:
        reader.press()
        reader.document.activate(reader.document.annotations(1)[0])
        reader.press()
        assert reader.printed == ["0 null", "1 null"]
    tell = "console.println(getOCGs().map(g => g.name + ' ' + g.state + ' ' + g.initState))"
    with Reader(buttons("getOCGs(0)[0].state = true", tell, pdf=with_layers())) as reader:
        reader.press(0), reader.press(1)
        assert reader.printed == ["land false true,sea true false"]


def test_the_groups_of_a_page():
    assert printed("getOCGs(0).map(g => g.name)", pdf=with_layers()) == ["sea"]
    assert printed("getOCGs()") == ["null"]


def test_printf():
    cases = {
        "'%d of %s', 3.9, 'four'": "3 of four",
        "'%05.1f|%+d|%4s|', -2.25, 7, 'a'": "-02.3|+7|   a|",
        "'%,0.2f %,2.2f', 1234567.891, 1234.5": "1,234,567.89 1.234,50",
        "'%x %03d%%', 255, 5": "FF 005%",
    }
    assert printed(*(f"util.printf({each})" for each in cases)) == list(cases.values())


def test_an_alert_is_a_printable_notice():
    with Reader(buttons(r"app.alert({cMsg: 'Look\nhere\x1b\ud800'})")) as reader:
        reader.press()
        assert reader.notices == ["The document says: Look here\ufffd\ufffd"]


def test_timers_keep_the_injected_time():
    start = "var t = app.setInterval('console.println(1)', 400); app.setTimeOut('console.println(2)', 1000);"
    with Reader(
        buttons(start + "app.clearTimeOut(app.setTimeOut('app.alert(3)', 1))", "app.clearInterval(t)")
    ) as reader:
        reader.press(0)
        reader.clock.advance(1.25)
        reader.press(1)
        reader.clock.advance(9)
        assert (reader.printed, reader.notices) == (["1", "1", "2", "1"], [])


def test_a_timer_that_turns_pages_goes_along():
    pdf = buttons("app.setInterval('pageNum++', 1000)")
    pdf.page(), pdf.page()
    with Reader(pdf) as reader:
        reader.press()
        for count in (1, 2):
            reader.document.view(reader.host.wait_for(events.ActionRequested, count).action.page)
        assert reader.clock.now() == 2
        assert not any(each.by_user for each in reader.host.events_of(events.ActionRequested))


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("this.print()", "Doc.print"),
        ("try { app.launchURL('https://docs.example/'); } catch (e) {}", "app.launchURL"),
        ("try { this.print(); } catch (e) { app.alert('Use another reader.'); }", "Doc.print"),
        ("try { this.print(); } finally { getField('twin').hidden = true; }", "Doc.print"),
        ("if (getField('twin').value) pageNum--", "Field.value"),
        ("getField('twin').value = 3", "Field.value"),
        ("this.zoom = 200", "Doc.zoom"),
        ("app.alert('Sure?', 2, 2)", "a question"),
        ("app.media.openPlayer({URL: 'file:///etc/passwd'})", "a URL"),
        ("AFNumber_Format(2)", "AFNumber_Format"),
        ("(function f() { f(); })()", "stack"),
        ("throw 'no'", "no"),
        ("this.removeIcon(1)", "Doc.removeIcon"),
    ],
)
def test_a_script_that_needs_more_goes_whole_to_the_host_and_says_what(rest, words):
    source = "getField('menu.a').hidden = true; app.setTimeOut('app.alert(1)', 1); pageNum++;" + rest
    with Reader(with_fields(source, "console.println(getField('menu.a').hidden)")) as reader:
        assert [(each.kind, each.target) for each in reader.press()] == [("JavaScript", source)]
        reader.clock.advance(1)
        reader.press(1)
        (notice,) = reader.notices
        assert (titles(reader)[0], reader.printed) == ("menu.a", ["false"])
        assert words in notice.removeprefix("A script was not run.")


def test_what_a_page_lacks_is_said_once_and_what_a_click_lacks_each_time():
    pdf = PdfBuilder()
    pdf.page(entries=f"/AA<</O{action('saveAs()')}>>")
    with Reader(buttons("print()", pdf=pdf)) as reader:
        for _ in range(2):
            reader.press(), reader.document.view(None), reader.document.view(1)
        assert [each.split()[-1] for each in reader.notices] == ["Doc.saveAs.", "Doc.print.", "Doc.print."]


@pytest.mark.parametrize(
    "guard",
    [
        "if (typeof app.fs != 'undefined') app.fs.loop = true;",
        "if (typeof(color) == 'undefined') color = 1;",
        "if (app.viewerVersion > 6 && app.launchURL) app.launchURL('https://docs.example/');",
        "if (!this.info) console.println('no title');",
        "try { app.fs.isFullScreen = true; } catch (e) {}",
    ],
)
def test_a_script_that_can_do_without_is_performed(guard):
    with Reader(with_fields(guard + "getField('menu.a').hidden = true")) as reader:
        assert (reader.press(), titles(reader)) == ([], ["twin", "twin"])


@pytest.mark.parametrize(("source", "clips"), [("1 + 1", 0), ("app.media.openPlayer(); this.print()", 1)])
def test_a_rendition_action_falls_back_to_its_operation(source, clips):
    pdf = PdfBuilder()
    pdf.annotation(
        f"/Subtype/Screen /T(go) /A<</S/Rendition /OP 0 /AN SELF /R {pdf.rendition()} {js(source)}>>"
    )
    with Reader(pdf) as reader:
        assert reader.press() == []
        assert len(reader.host.events_of(events.Started)) == clips


def test_the_released_hook_comes_first():
    hook = SimpleNamespace(pdfmedia_run_script=hookimpl(lambda script: "1" in script))
    with Reader(buttons("console.println(1)", "console.println(2)"), hook) as reader:
        reader.press(0), reader.press(1)
        assert reader.printed == ["2"]


def test_with_scripts_off_or_no_engine_the_host_gets_them():
    with Reader(buttons("pageNum"), scripts=False) as reader:
        assert [each.kind for each in reader.press()] == ["JavaScript"]
    host = RecordingHost(FakePlayer(), clock=ManualClock())
    with host.open(buttons("pageNum"), policy=Policy(scripts=True)) as document:
        assert [each.kind for each in document.click(1, 5, 295)] == ["JavaScript"]


def test_a_chain_goes_on_after_its_script():
    pdf = PdfBuilder()
    button(pdf, "pageNum = 1", "/Next<</S/Named /N/Find>>")
    pdf.page()
    with Reader(pdf) as reader:
        assert [each.kind for each in reader.press()] == ["GoTo", "Named"]
