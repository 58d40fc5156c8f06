"""Scenes through public names: crowded pages, hidden things, patches, and actions that come late."""

import cProfile
import gc
import pstats
import weakref

import pytest

from kit import CENTRE, clip_pdf
from pdfmedia import Consent, Frame, Policy, Rect, events
from pdfmedia.scene import Fill, Picture, Scene, Text, Transform, Viewport, paint_image
from pdfmedia.testing import PdfBuilder

PAGE = Rect(0, 0, 400, 300)


def placed(document, scale=1):
    scene = Scene(document, 1)
    scene.place(Transform(scale, 0, 0, scale))
    return scene


def click(view, x, y):
    return view.pointer_pressed(x, y) and view.pointer_released(x, y)


def of_kind(view, kind):
    return [item for item in view.paint() if isinstance(item, kind)]


def frame(natural=(320, 180)):
    return Frame(memoryview(b"\0\0\xff\xff" * 4), 2, 2, 8, natural)


def calls_made(work):
    with cProfile.Profile() as profile:
        work()
    return pstats.Stats(profile).total_calls


def crowded(count, content_type):
    """A video, and small clips under it. Those of an unknown type show a refusal each."""
    pdf = PdfBuilder()
    pdf.screen(pdf.rendition(play="/C true"), (40, 200, 200, 290))
    for index in range(count):
        x, y = index % 40 * 10, index // 40 * 10
        pdf.screen(pdf.rendition(content_type=content_type), (x, y, x + 9, y + 9))
    return pdf


@pytest.mark.parametrize("content_type", ["audio/wav", "x/y"])
def test_a_page_costs_by_its_clips_and_a_frame_does_not(open_document, fake_player, content_type):
    def costs(count):
        document, scenes = open_document(crowded(count, content_type)), []
        document.media()
        showing = calls_made(lambda: scenes.append(placed(document, 3)))
        scenes[0].on_change = lambda area: [group.within(area) for group in scenes[0].groups()]
        scenes[0].on_controls = scenes[0].controls
        document.play(document.media(1)[0])
        show = fake_player.requests[-1].surface.show
        show(frame())
        return showing, calls_made(lambda: show(frame()))

    (few_shown, few_frame), (many_shown, many_frame) = costs(20), costs(200)
    assert many_shown < 11 * few_shown and many_frame < 1.1 * few_frame


def test_groups_hold_what_is_painted_and_stay_while_they_do_not_change(open_document, fake_player):
    document = open_document(crowded(2, "x/y"))
    scene = placed(document)
    document.play(document.media(1)[0])
    refusals, clip = scene.groups()
    assert [*refusals.items, *clip.items[1:]] == list(scene.paint())
    assert refusals.within(clip.bounds) == () and len(refusals.within(Rect(0, 290, 9, 9))) == 4
    fake_player.requests[0].surface.show(frame())
    assert scene.groups()[0] is refusals and scene.groups()[1] is not clip


def test_a_replay_keeps_no_ended_session_or_frame(open_document, recording_host, fake_player, manual_clock):
    document, gone = open_document(clip_pdf(play="/C true")), []
    scene = placed(document)
    document.view(1)
    gc.disable()  # Frames are too large to wait for a collection.
    try:
        for _ in range(3):
            for _ in ("play", "pause", "resume"):
                click(scene, *CENTRE)
            scene.controls()
            fake_player.requests[-1].surface.show(frame())
            gone += weakref.ref(document.sessions[0]), weakref.ref(document.sessions[0].picture.data)
            manual_clock.advance(11)
            for record in (recording_host.events, recording_host.surfaces[-1].frames, recording_host.surfaces):
                record.clear()
        assert [each() for each in gone] == [None] * 6
    finally:
        gc.enable()


@pytest.mark.parametrize(("natural", "has_bars"), [((1280, 722), False), ((1276, 720), False), ((4, 3), True)])
def test_a_sliver_of_background_is_covered_by_the_picture(open_document, fake_player, natural, has_bars):
    document = open_document(clip_pdf())
    scene = placed(document, 2)
    document.play(document.media()[0])
    (request,) = fake_player.requests
    request.surface.show(frame(natural))
    assert bool(of_kind(scene, Fill)) is has_bars
    assert of_kind(scene, Picture)[0].bounds[2:] == request.drawn_size(natural)


@pytest.mark.parametrize("how", ["flag", "layer", "action"])
def test_a_hidden_annotation_is_not_painted_clicked_or_named(open_document, pdf_builder, how):
    layer = pdf_builder.add("<</Type/OCG /Name(A)>>")
    pdf_builder.catalog = f"/OCProperties<</OCGs[{layer}] /D<<>>>>"
    screen = pdf_builder.screen(pdf_builder.rendition(), entries=f"/OC {layer} /F {2 * (how == 'flag')}")
    hide = pdf_builder.add(f"<</S/Hide /T {screen}>>")
    document = open_document(pdf_builder, policy=Policy(isolation="none"))
    scene = placed(document)
    assert bool(of_kind(scene, Fill)) is (how != "flag")
    if how == "layer":
        document.layers.set("A", False)
    elif how == "action":
        document.activate((int(hide.split()[0]), 0))
    assert (of_kind(scene, Fill), scene.controls(), click(scene, *CENTRE)) == ([], [], False)


def test_the_scene_of_a_page_that_scrolls_out_is_closed(open_document, fake_player):
    pdf = clip_pdf()
    pdf.page()
    document, changes = open_document(pdf), []
    viewport = Viewport(document)
    viewport.place({1: PAGE.scaled(2)}, PAGE)
    document.play(document.media(1)[0])
    (request,) = fake_player.requests
    assert request.surface.size == (640, 360)
    viewport.place({2: PAGE}, PAGE)
    viewport.on_change = changes.append
    request.surface.show(frame())
    assert (request.surface.size, changes) == (None, [])


def test_a_hidden_layers_hairlines_are_covered_at_a_small_zoom(open_document, pdf_builder):
    layer = pdf_builder.add("<</Type/OCG /Name(A)>>")
    pdf_builder.catalog = f"/OCProperties<</OCGs[{layer}] /D<<>>>>"
    lines = "".join(f"{211 + 707 * n} {303 + 411 * n} 502 305 re S " for n in range(4))
    pdf_builder.page(
        f"/OC/A BDC 0 w {lines} EMC", f"/MediaBox[0 0 3370 2384] /Resources<</Properties<</A {layer}>>>>"
    )
    document = open_document(pdf_builder, policy=Policy(isolation="none"))
    page, scene = document.render_page(1, 0.1).to_image(), placed(document, 0.1)
    document.layers.set("A", False)
    assert page.convert("L").getextrema()[0] < 200
    assert paint_image(scene.paint(), page).convert("L").getextrema() == (255, 255)


def test_a_refusal_follows_a_consent_that_is_settled(open_document):
    policy = Policy(fullscreen="ask", ask=lambda _: True)
    document = open_document(clip_pdf(screen="/W 1"), policy=policy)
    scene = placed(document)
    document.settle_consent(Consent.FULLSCREEN, False)
    assert of_kind(scene, Text)
    document.settle_consent(Consent.FULLSCREEN, True)
    assert not of_kind(scene, Text)


def test_a_late_action_goes_to_the_first_viewport_that_takes_it(open_document, pdf_builder, recording_host):
    sound = pdf_builder.stream(bytes(80), "/R 8000")
    pdf_builder.annotation(
        f"/Subtype/Link /A<</S/Sound /Sound {sound} /Synchronous true /Next<</S/URI /URI(x:y)>>>>"
    )
    document, taken = open_document(pdf_builder), []
    _, second, third = (Viewport(document) for _ in range(3))
    for viewport in (second, third):
        viewport.on_late_action = lambda action, by=viewport: not taken.append((by, action.by_user))
    for count in (1, 2):
        document.click(1, *CENTRE)
        recording_host.wait_for(events.ActionRequested, count)
        second.close()
    assert taken == [(second, True), (third, True)]


def test_a_tab_that_comes_back_reports_its_pages_again(open_document):
    pdf = PdfBuilder()
    pdf.page("", "/AA<</O<</S/Named /N/Print>>>>")
    document, actions = open_document(pdf), []
    viewport = Viewport(document)
    viewport.on_action = actions.append
    viewport.place({1: PAGE}, PAGE)
    for count in (1, 2):
        viewport.report()
        viewport.report()
        assert len(actions) == count
        document.view(None)


def test_a_button_that_is_hidden_leaves_the_controls_and_comes_back(open_document):
    pdf = PdfBuilder()
    pdf.annotation("/Subtype/Widget /T(next) /A<</S/Named /N/NextPage>>")
    pdf.annotation("/Subtype/Link /A<</S/Hide /T(next)>>", (0, 290, 10, 300))
    pdf.annotation("/Subtype/Link /A<</S/Hide /T(next) /H false>>", (20, 290, 30, 300))
    scene, counts = placed(open_document(pdf)), []
    scene.on_controls = lambda: counts.append(len(scene.controls()))
    for x, is_shown in ((5, False), (25, True)):
        click(scene, x, 5)
        assert scene.pointer_moved(*CENTRE) is is_shown
    assert counts == [2, 3]
