"""Rendition actions, chains, triggers and scripts."""

from types import SimpleNamespace

import pytest

from kit import CENTRE, clip_pdf
from pdfmedia import State, events
from pdfmedia.plugin import hookimpl
from pdfmedia.testing import FakePlayer, ManualClock, PdfBuilder, RecordingHost


def with_buttons(*templates):
    """A screen annotation, and a link for each action. `{}` stands for its AN and R."""
    pdf = PdfBuilder()
    rendition = pdf.rendition()
    screen = pdf.screen(rendition)
    for template in templates:
        pdf.annotation(f"/Subtype/Link /A<<{template.format(f'/AN {screen} /R {rendition}')}>>", (0, 0, 9, 9))
    return pdf


def test_the_five_operations(open_document, manual_clock):
    document = open_document(with_buttons(*(f"/S/Rendition /OP {op} {{}}" for op in range(5))))
    play, stop, pause, resume, play_or_resume = document.annotations(1)[1:]

    def after(button):
        document.activate(button)
        manual_clock.advance(1)
        return [(session.state, session.position) for session in document.sessions]

    assert after(resume) == []
    assert after(play) == [(State.PLAYING, 1)]
    assert after(pause) == [(State.PAUSED, 1)]
    assert after(resume) == [(State.PLAYING, 2)]
    assert after(pause) == [(State.PAUSED, 2)]
    assert after(play_or_resume) == [(State.PLAYING, 3)]
    assert after(play) == [(State.PLAYING, 1)]
    assert after(stop) == []


def test_a_chain_gives_the_host_its_own_actions_in_order(open_document):
    chain = "/S/URI /URI(https://docs.example/) /Next[<</S/Rendition /OP 0 {}>> <</S/GoTo /D[0/Fit]>>]"
    document = open_document(with_buttons(chain))
    actions = document.click(1, 5, 295)
    assert [(a.kind, a.target, a.page) for a in actions] == [
        ("URI", "https://docs.example/", None),
        ("GoTo", "", 1),
    ]
    assert len(document.sessions) == 1


def test_a_chain_in_a_cycle_runs_once(open_document, pdf_builder):
    pdf_builder.annotation(f"/Subtype/Widget /A {pdf_builder.add('<</S/Named /N/NextPage /Next SELF>>')}")
    assert len(open_document(pdf_builder).click(1, *CENTRE)) == 1


def test_every_trigger_fires_in_order(open_document, pdf_builder):
    def action(name):
        return f"<</S/Named /N/{name}>>"

    pdf_builder.catalog = f"/OpenAction{action('Open')}"
    pdf_builder.page(entries=f"/AA<</O{action('O')} /C{action('C')}>>")
    triggers = "".join(f"/{key}{action(key)}" for key in ("E", "X", "D", "U", "PO", "PC", "PV", "PI"))
    pdf_builder.annotation(f"/Subtype/Screen /AA<<{triggers}>>")
    pdf_builder.page()
    document = open_document(pdf_builder)
    actions = document.view(1) + document.click(1, *CENTRE) + document.pointer_left() + document.view(2)
    assert [each.target for each in actions] == ["Open", "O", "PO", "PV", "E", "D", "U", "X", "PC", "C", "PI"]
    assert document.media() == ()


@pytest.mark.parametrize(("screen", "visible", "left"), [("", (), 0), ("", (1,), 1), ("/W 2", (), 1)])
def test_leaving_a_page_stops_what_can_be_seen(open_document, screen, visible, left):
    pdf = clip_pdf(screen=screen)
    pdf.page()
    document = open_document(pdf)
    document.view(1)
    document.click(1, *CENTRE)
    document.view(2, visible)
    assert len(document.sessions) == left


def test_the_document_may_pause_a_clip_instead(open_document, pdf_builder):
    pause = "/AA<</PC<</S/Rendition /OP 2 /AN SELF>>>>"
    pdf_builder.screen(pdf_builder.rendition(), entries=pause)
    pdf_builder.page()
    document = open_document(pdf_builder)
    document.view(1)
    document.click(1, *CENTRE)
    document.view(2)
    assert [session.state for session in document.sessions] == [State.PAUSED]


@pytest.mark.parametrize("ran", [True, None])
def test_a_script_goes_to_the_hook_and_else_falls_back_to_op(ran):
    scripts = []
    engine = SimpleNamespace(pdfmedia_run_script=hookimpl(lambda script: scripts.append(script) or ran))
    host = RecordingHost(FakePlayer(), engine, clock=ManualClock())
    with host.open(with_buttons("/S/Rendition /OP 0 /JS(go) {}")) as document:
        document.click(1, 5, 295)
        assert (scripts, len(document.sessions)) == (["go"], 0 if ran else 1)


def test_settings_are_read_from_a_movie15_script(open_document, pdf_builder, recording_host, manual_clock):
    script = "var settings={startAt: {time:1}, endAt: {time:3}, rate:2, repeat:2};"
    script += "app.media.openPlayer({settings:settings})"
    rendition = pdf_builder.rendition(play="/D<</S/F>>", must_honour=False)
    pdf_builder.annotation(f"/Subtype/Screen /A<</S/Rendition /OP 0 /AN SELF /R {rendition} /JS({script})>>")
    open_document(pdf_builder).click(1, *CENTRE)
    session = recording_host.wait_for(events.Ended).session
    assert (session.span, manual_clock.now()) == ((1, 3), 2)


def test_a_launch_link_in_pdfpcs_convention(open_document, pdf_builder, tmp_path):
    (tmp_path / "clip.mp4").write_bytes(b"media")
    pdf_builder.annotation("/Subtype/Link /A<</S/Launch /F(clip.mp4?autostart&loop&noaudio&start=1&stop=3)>>")
    document = open_document(pdf_builder.save(tmp_path / "talk.pdf"))
    document.view(1)
    (session,) = document.sessions
    assert (session.span, session.volume, session.plan.repeat) == ((1, 3), 0, float("inf"))


def test_any_other_launch_is_the_hosts(open_document, pdf_builder):
    pdf_builder.annotation("/Subtype/Link /A<</S/Launch /F(setup.exe)>>")
    document = open_document(pdf_builder)
    assert ([(a.kind, a.target) for a in document.click(1, *CENTRE)], document.media()) == (
        [("Launch", "setup.exe")],
        (),
    )


def focusable(*subtypes):
    """Annotations side by side, whose triggers give the host their own names."""
    pdf = PdfBuilder()
    for index, subtype in enumerate(subtypes):
        triggers = "".join(f"/{key}<</S/URI /URI({key}{index})>>" for key in ("D", "U", "Fo", "Bl", "PC"))
        pdf.annotation(f"/Subtype/{subtype} /AA<<{triggers}>>", (10 * index, 0, 10 * index + 9, 9))
    pdf.page()
    return pdf


def targets(actions):
    return [each.target for each in actions]


def test_a_press_moves_the_focus_which_only_widgets_answer(open_document):
    document = open_document(focusable("Widget", "Widget", "Screen"))
    assert targets(document.click(1, 5, 295)) == ["D0", "Fo0", "U0"]
    assert targets(document.click(1, 5, 295)) == ["D0", "U0"]
    assert targets(document.click(1, 15, 295)) == ["D1", "Bl0", "Fo1", "U1"]
    assert targets(document.click(1, 25, 295)) == ["D2", "Bl1", "U2"]
    assert targets(document.click(1, *CENTRE)) == []


def test_the_keyboard_moves_the_focus_and_it_leaves_with_its_page(open_document):
    document = open_document(focusable("Widget", "Widget"))
    document.view(1)
    first, second = document.annotations(1)
    assert targets(document.set_focus(first)) == ["Fo0"]
    assert targets(document.activate(second)) == ["D1", "Bl0", "Fo1", "U1"]
    assert targets(document.view(1, [2])) == []
    assert targets(document.view(2)) == ["Bl1", "PC0", "PC1"]
