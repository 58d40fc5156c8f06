"""What the authors of slides meant: overlays, Hide actions, links to files, and movie15's sounds."""

import pytest

from kit import CENTRE, decide
from pdfmedia import Policy, State, events
from pdfmedia.testing import PdfBuilder

BUTTON = (0, 0, 9, 9)
ON_BUTTON = (5, 295)
ONE_SLIDE = "0<</P(7)>>"


def overlays(labels=ONE_SLIDE, data=b"media", rect=(40, 60, 360, 240), **options):
    """Two pages, each of which embeds a clip, starts it and stops it."""
    pdf = PdfBuilder()
    pdf.catalog = f"/PageLabels<</Kids[<</Nums[{labels}]>>]>>"
    for rendition, place in (
        (pdf.rendition(b"media"), (40, 60, 360, 240)),
        (pdf.rendition(data, **options), rect),
    ):
        pdf.page()
        triggers = f"/PO<</S/Rendition /OP 0 /AN SELF /R {rendition}>> /PC<</S/Rendition /OP 1 /AN SELF>>"
        pdf.annotation(f"/Subtype/Screen /AA<<{triggers}>>", place)
    return pdf


@pytest.mark.parametrize("labels", [ONE_SLIDE, "0<</S/D /St 3>> 1<</S/D /St 3>>"])
def test_a_clip_carries_on_across_overlays_both_ways(recording_host, manual_clock, labels):
    with recording_host.open(overlays(labels), policy=Policy(continue_across_overlays=True)) as document:
        document.view(1)
        (session,) = document.sessions
        for seconds, page in enumerate((2, 1), 1):
            manual_clock.advance(1)
            document.view(page)
            assert document.sessions == (session,)
            assert (session.media, session.position) == (document.media(page)[0], seconds)
        document.view(None)
        assert session.state is State.ENDED


@pytest.mark.parametrize(
    ("change", "allowed"),
    [
        ({}, False),
        ({"labels": "0<</S/D>>"}, True),
        ({"labels": "0<</P(7)>> 1<</P(8)>>"}, True),
        ({"labels": ""}, True),
        ({"data": b"other"}, True),
        ({"rect": (40, 50, 360, 230)}, True),
        ({"end": 3}, True),
    ],
)
def test_anything_else_starts_again(recording_host, manual_clock, change, allowed):
    with recording_host.open(overlays(**change), policy=Policy(continue_across_overlays=allowed)) as document:
        document.view(1)
        manual_clock.advance(1)
        document.view(2)
        assert [(each.media.page, each.position) for each in document.sessions] == [(2, 0)]


def test_a_pages_sound_carries_on_though_the_page_mutes_it(recording_host, pdf_builder):
    sound, silence = (pdf_builder.stream(data, "/R 8000") for data in (bytes(range(200)), b""))
    pdf_builder.catalog = f"/PageLabels<</Nums[{ONE_SLIDE} 2<</P(8)>>]>>"
    for _ in range(2):
        pdf_builder.page(entries=f"/AA<</O<</S/Sound /Sound {sound}>> /C<</S/Sound /Sound {silence}>>>>")
    pdf_builder.page()
    with recording_host.open(pdf_builder, policy=Policy(continue_across_overlays=True)) as document:
        document.view(1)
        (session,) = document.sessions
        document.view(2)
        assert (session.state, session.media.page) == (State.PLAYING, 2)
        document.view(3)
        assert session.state is State.ENDED


def test_hide_reveals_a_screen_and_the_host_gets_the_action_too(open_document, pdf_builder, recording_host):
    rendition = pdf_builder.rendition()
    screen = pdf_builder.annotation("/Subtype/Screen /F 2")
    play = f"<</S/Rendition /OP 0 /AN {screen} /R {rendition}>>"
    pdf_builder.annotation(f"/Subtype/Link /A<</S/Hide /H false /T {screen} /Next{play}>>", BUTTON)
    pdf_builder.annotation(f"/Subtype/Link /A<</S/Hide /T[{screen}]>>")
    document = open_document(pdf_builder)
    assert [action.kind for action in document.click(1, *ON_BUTTON)] == ["Hide"]
    assert len(document.sessions) == 1
    assert recording_host.events_of(events.AnnotationsChanged)[0].pages == {1}
    document.click(1, *CENTRE)
    assert document.sessions == ()


@pytest.mark.parametrize(("hide", "clips"), [("false", 1), ("true", 0)])
def test_a_screen_may_be_revealed_after_its_clip_is_started(open_document, pdf_builder, hide, clips):
    screen = pdf_builder.annotation("/Subtype/Screen /F 2")
    play = f"/S/Rendition /OP 0 /AN {screen} /R {pdf_builder.rendition()}"
    pdf_builder.annotation(f"/Subtype/Link /A<<{play} /Next<</S/Hide /H {hide} /T {screen}>>>>", BUTTON)
    document = open_document(pdf_builder)
    assert [action.kind for action in document.click(1, *ON_BUTTON)] == ["Hide"]
    assert len(document.sessions) == clips


@pytest.mark.parametrize("target", ["(controls.pause)", "(controls)", "{field}"])
def test_hide_swaps_buttons_by_field(open_document, pdf_builder, target):
    field = pdf_builder.add()
    hide = f"<</S/Hide /H false /T {target.format(field=field)}>>"
    pdf_builder.annotation(f"/Subtype/Widget /T(play) /A<</S/Hide /T(play) /Next{hide}>>", BUTTON)
    pdf_builder.page()
    pause = pdf_builder.annotation(f"/Subtype/Widget /T(pause) /Parent {field} /F 2 /A<</S/Named /N/Find>>")
    pdf_builder.replace(field, f"<</T(controls) /Kids[{pause} SELF]>>")
    document = open_document(pdf_builder)
    document.click(1, *ON_BUTTON)
    assert [[each.title for each in document.annotations(page)] for page in (1, 2)] == [[], ["pause"]]


def link(tmp_path, action, rect=(40, 60, 360, 240), catalog=""):
    for name in ("my clip.mp4", "spin.gif", "tune.mp3"):
        (tmp_path / name).write_bytes(b"media")
    pdf = PdfBuilder()
    pdf.catalog = catalog
    pdf.annotation(f"/Subtype/Link /A<<{action}>>", rect)
    return pdf.save(tmp_path / "talk.pdf")


@pytest.mark.parametrize(
    ("name", "floating", "windows", "kinds"),
    [
        ("my clip.mp4", "allow", ["floating"], []),
        ("my clip.mp4", "deny", [], ["Launch"]),
        ("my clip.mp4", "ask", [], ["Launch"]),
        ("tune.mp3", "deny", ["annotation"], []),
    ],
)
def test_a_launch_link_on_a_word(recording_host, tmp_path, name, floating, windows, kinds):
    path = link(tmp_path, f"/S/Launch /F({name})", (0, 0, 60, 11))
    with recording_host.open(path, policy=Policy(floating=floating, ask=lambda _: False)) as document:
        assert [action.kind for action in document.click(1, *ON_BUTTON)] == kinds
        assert [each.plan.window.kind for each in document.sessions] == windows


@pytest.mark.parametrize(
    "uri", ["my%20clip.mp4", "./my clip.mp4?loop#top", "run:spin.gif", "file://spin.gif", "{folder}/spin.gif"]
)
def test_a_uri_link_to_a_local_clip_plays(open_document, tmp_path, uri):
    document = open_document(link(tmp_path, f"/S/URI /URI({uri.format(folder=tmp_path.as_uri())})"))
    assert document.click(1, *CENTRE) == []
    assert [each.state for each in document.sessions] == [State.PLAYING]


@pytest.mark.parametrize(
    ("uri", "catalog"),
    [
        ("https://talks.example/spin.gif", ""),
        ("www.talks.example/a.mp4", ""),
        ("//talks.example/a.mp4", ""),
        ("file://talks.example/share/a.mp4", ""),
        ("notes.txt", ""),
        ("spin.gif", "/URI<</Base(https://talks.example/)>>"),
    ],
)
def test_any_other_uri_is_the_hosts(open_document, tmp_path, uri, catalog):
    document = open_document(link(tmp_path, f"/S/URI /URI({uri})", catalog=catalog))
    assert ([action.target for action in document.click(1, *CENTRE)], document.media()) == ([uri], ())


def scripted(script, operation=""):
    pdf = PdfBuilder()
    pdf.annotation(
        f"/Subtype/Screen /A<</S/Rendition {operation} /AN SELF /R {pdf.rendition()} /JS({script})>>"
    )
    return pdf


@pytest.mark.parametrize(("last", "state"), [("e.target.play();", State.PLAYING), ("", State.PAUSED)])
def test_movie15s_ready_handler_says_whether_to_play(open_document, last, state):
    handler = (
        "try{if(e.target.settings.startAt.time){e.target.play(); e.target.stop();} " + last + "}catch(e){}"
    )
    script = "var settings={autoPlay: false};"
    script += "var events=new app.media.Events({afterReady: function (e) {" + handler + "}});"
    script += "try{old.play();}catch(e){app.media.openPlayer({settings: settings, events: events});}"
    document = open_document(scripted(script, "/OP 0"))
    document.click(1, *CENTRE)
    assert [each.state for each in document.sessions] == [state]


def test_a_rendition_action_with_only_a_script_plays_unless_the_script_halts(open_document):
    assert decide(scripted("app.media.openPlayer();")).viable
    assert open_document(scripted("player.pause();")).media() == ()


def test_a_clips_name_stands_in_for_the_renditions(open_document, pdf_builder):
    pdf_builder.screen(pdf_builder.rendition(name="", clip="/N(Fire drill)", begin=1))
    assert open_document(pdf_builder).media()[0].name == "Fire drill"
