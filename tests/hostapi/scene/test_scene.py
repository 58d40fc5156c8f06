"""One view of a page, with a fake player, a manual clock and no toolkit."""

import math

import pytest
from PIL import Image

from pdfmedia import Frame, Policy, Rect, State, Track, events
from pdfmedia.plugin import MediaInfo
from pdfmedia.scene import (
    Fill,
    Picture,
    Scene,
    SceneOptions,
    Text,
    Transform,
    Viewport,
    WindowScene,
    paint_image,
)

PAGE = Rect(0, 0, 400, 300)
CLIP = Rect(40, 60, 320, 180)
MIDDLE = (200, 150)
RED, GREEN, BLUE, YELLOW, PAPER = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0), (250, 250, 250)


def quarters():
    """Red and green above blue and yellow, with alpha bytes that mean nothing."""
    image = Image.new("RGBA", (2, 2))
    image.putdata([(*colour, 0) for colour in (RED, GREEN, BLUE, YELLOW)])
    return Frame(image.resize((32, 18), Image.NEAREST).tobytes("raw", "BGRA"), 32, 18, 128, (320, 180))


def placed(document, transform=None, clip=None, ratio=1, page=1, **options):
    scene = Scene(document, page, SceneOptions(**options))
    scene.place(transform or Transform(), clip, ratio)
    return scene


def click(view, x, y):
    return view.pointer_pressed(x, y), view.pointer_released(x, y)


def of_kind(view, kind):
    return [item for item in view.paint() if isinstance(item, kind)]


def picture(view, size=(800, 800)):
    return paint_image(view.paint(), Image.new("RGB", size, PAPER))


def corners_seen(view, box):
    image = picture(view)
    return [
        image.getpixel((box.x + box.width * x / 4, box.y + box.height * y / 4)) for y in (1, 3) for x in (1, 3)
    ]


def control(view, name):
    return next(each for each in view.controls() if each.name == name)


def middle(rect):
    return rect.x + rect.width / 2, rect.y + rect.height / 2


@pytest.fixture
def document(pdf_builder, open_document):
    pdf_builder.screen(pdf_builder.rendition(play="/C true"))
    pdf_builder.annotation("/Subtype/Link /A<</S/Named /N/NextPage>>", (0, 0, 30, 30))
    pdf_builder.page()
    return open_document(pdf_builder)


@pytest.fixture
def play(fake_player):
    def start(document):
        session = document.play(document.media()[0])
        fake_player.requests[-1].surface.show(quarters())
        return session

    return start


def test_a_badge_gives_way_to_the_picture_and_comes_back(document, manual_clock):
    scene, changes = placed(document), []
    badge = list(scene.paint())
    assert middle(badge[1].bounds) == pytest.approx(MIDDLE)
    scene.on_change = changes.append
    assert click(scene, *MIDDLE) == (True, True)
    assert [item.bounds for item in of_kind(scene, Picture)] == [CLIP]
    assert CLIP in changes
    manual_clock.advance(11)
    assert list(scene.paint()) == badge


def test_a_frame_changes_only_its_own_region(document, play, fake_player, manual_clock):
    scene, changes = placed(document, controller=False), []
    play(document)
    scene.on_change = changes.append
    manual_clock.advance(3)
    assert changes == []
    fake_player.requests[0].surface.show(quarters())
    assert changes == [CLIP]


@pytest.mark.parametrize(
    ("transform", "expected"),
    [
        (Transform(2, 0, 0, 2, -30, 10), [RED, GREEN, BLUE, YELLOW]),
        (Transform.fitting(PAGE, Rect(0, 0, 300, 400), 90), [BLUE, RED, YELLOW, GREEN]),
        (Transform.fitting(PAGE, Rect(9, 9, 400, 300), 180), [YELLOW, BLUE, GREEN, RED]),
        (Transform(-1, 0, 0, 1, 400, 0), [GREEN, RED, YELLOW, BLUE]),
    ],
)
def test_picture_and_pointer_follow_the_transform_and_the_controller_stays_upright(
    document, play, transform, expected
):
    scene, box = placed(document, transform), transform.bounds(CLIP)
    session = play(document)
    assert corners_seen(scene, box) == expected
    button = control(scene, "Pause").rect
    assert (button.x - box.x, box.bottom - button.bottom) == pytest.approx((4, 0))
    click(scene, *middle(button))
    assert session.state is State.PAUSED


def test_any_angle(document, play):
    cos, sin = math.cos(0.5), math.sin(0.5)
    transform = Transform(cos, sin, -sin, cos, 200, 0)
    scene = placed(document, transform)
    play(document)
    image, outside = picture(scene), transform.apply(30, 70)
    assert [image.getpixel(point) for point in (transform.apply(60, 80), outside)] == [RED, PAPER]
    assert click(scene, *outside) == (False, False)


def test_a_clip_turns_with_its_page(pdf_builder, open_document, play):
    pdf_builder.page(entries="/Rotate 90")
    pdf_builder.screen(pdf_builder.rendition())
    document = open_document(pdf_builder)
    scene = placed(document)
    play(document)
    assert corners_seen(scene, document.media()[0].rect) == [BLUE, RED, YELLOW, GREEN]


def test_nothing_is_painted_or_taken_outside_the_clip_region(document, play):
    scene = placed(document, clip=[Rect(0, 0, 100, 300), Rect(300, 0, 50, 300)])
    play(document)
    assert [picture(scene).getpixel((x, 80)) for x in (90, 150, 320, 355)] == [RED, PAPER, GREEN, PAPER]
    assert [scene.pointer_moved(x, 80) for x in (90, 150)] == [True, False]


def test_scenes_share_one_session_and_the_largest_sets_its_size(document, play, fake_player):
    audience = placed(document, ratio=2, controller=False)
    play(document)
    speaker = placed(document, Transform(0.5, 0, 0, 0.5))
    assert of_kind(audience, Picture)[0].frame is of_kind(speaker, Picture)[0].frame
    assert (of_kind(audience, Fill), len(fake_player.requests)) == ([], 1)
    assert control(speaker, "Stop")
    surface = fake_player.requests[0].surface
    assert surface.size == (640, 360)
    audience.close()
    assert (surface.size, fake_player.calls[-1], audience.paint()) == ((160, 90), ("redraw",), [])


@pytest.mark.parametrize(
    ("fit", "seen"),
    [(0, (0, 66, 300, 169)), (1, (0, 0, 300, 300)), (2, (0, 0, 300, 300)), (4, (0, 60, 300, 180))],
)
def test_fit_and_background(pdf_builder, open_document, play, fit, seen):
    pdf_builder.screen(pdf_builder.rendition(play=f"/F {fit}", screen="/B[1 0 1]"), (0, 0, 300, 300))
    document = open_document(pdf_builder)
    scene = placed(document)
    play(document)
    assert of_kind(scene, Picture)[0].bounds == pytest.approx(seen)
    assert (picture(scene).getpixel((150, 10)) == (255, 0, 255)) == (fit in (0, 4))


def test_a_large_picture_scrolls(pdf_builder, open_document, play):
    pdf_builder.screen(pdf_builder.rendition(play="/F 3"), (0, 250, 400, 300))
    document = open_document(pdf_builder)
    scene = placed(document)
    play(document)
    assert picture(scene).getpixel((60, 25)) == RED
    assert (scene.scrolled(60, 25, 30, 0), scene.scrolled(60, 25, 0, 900)) == (False, True)
    assert picture(scene).getpixel((60, 25)) == BLUE
    click(scene, 395, 1)
    assert (picture(scene).getpixel((60, 25)), document.sessions[0].state) == (RED, State.PLAYING)


@pytest.mark.parametrize(("screen", "expected"), [("/B[0 0 1]", BLUE), ("", PAPER)])
def test_a_sound_shows_its_background_if_it_has_one(pdf_builder, open_document, screen, expected):
    pdf_builder.screen(pdf_builder.rendition(content_type="audio/wav", screen=screen))
    scene = placed(open_document(pdf_builder))
    click(scene, *MIDDLE)
    assert picture(scene).getpixel(MIDDLE) == expected


def test_the_controller_seeks_mutes_hides_and_stops(document, play, manual_clock):
    scene, session = placed(document, Transform(1.5, 0, 0, 1.5)), play(document)
    slider = control(scene, "Position").rect
    scene.pointer_pressed(slider.x + 1, slider.y + 9)
    scene.pointer_moved(middle(slider)[0], 0)
    scene.pointer_released(0, 0)
    assert (session.position, control(scene, "Position").value) == pytest.approx((5, 0.5))
    control(scene, "Volume").set_value(0.4)
    click(scene, *middle(control(scene, "Mute").rect))
    assert session.volume == 0
    control(scene, "Unmute").activate()
    assert session.volume == 40
    scene.pointer_left()
    manual_clock.advance(3)
    assert of_kind(scene, Fill) == []
    scene.pointer_moved(*MIDDLE)
    assert [item.text for item in of_kind(scene, Text)] == ["0:08 / 0:10"]
    click(scene, *middle(control(scene, "Stop").rect))
    assert session.state is State.ENDED


def test_captions_are_drawn_and_the_menu_offers_tracks(document, play, fake_player):
    tracks = Track("audio", 1, "en", chosen=True), Track("subtitles", 2, "de", "<b>x")
    fake_player._info = MediaInfo(10, True, tracks=tracks)
    scene, session = placed(document), play(document)
    click(scene, *middle(control(scene, "Sound and subtitles").rect))
    assert control(scene, "No subtitles, chosen")
    click(scene, *middle(control(scene, "Subtitles: <b>x, de").rect))
    assert ([track.chosen for track in session.tracks], session.state) == ([True, True], State.PLAYING)
    fake_player.requests[0].report.caption("<i>Grüß</i>\nGott\x1b")
    assert of_kind(scene, Text)[0].text == "<i>Grüß</i>\nGott\ufffd"
    assert scene.key_pressed("c")
    assert not session.tracks[1].chosen


def test_keys_reach_a_clip_only_after_a_click_on_it(document, play):
    scene, session = placed(document), play(document)
    assert not scene.key_pressed("space")
    click(scene, *MIDDLE)
    assert [scene.key_pressed(key) for key in ("Right", "Down", "Next", "Return")] == [True, True, False, False]
    assert (session.position, session.volume, session.state) == (5, 90, State.PAUSED)
    scene.options.presenting = True
    assert not any(map(scene.key_pressed, ("Left", "Right", "space", "BackSpace")))
    assert scene.key_pressed("K")
    click(scene, 390, 10)
    assert (scene.key_pressed("s"), session.state) == (False, State.PLAYING)


def test_enter_starts_the_focused_clip_but_not_out_of_view(document):
    scene = placed(document, clip=Rect(0, 0, 10, 10))
    control(scene, "Play clip").set_focus(True)
    assert not scene.key_pressed("Return")
    scene.place(Transform())
    assert (scene.key_pressed("Return"), len(document.sessions)) == (True, 1)


@pytest.mark.parametrize("media_only", [False, True])
def test_media_only_leaves_links_to_the_reader(document, media_only):
    scene, actions = placed(document, media_only=media_only), []
    scene.on_action = actions.append
    assert click(scene, 10, 290) == (not media_only,) * 2
    assert [action.page for action in actions] == [2] * (not media_only)
    assert len(scene.controls()) == 2 - media_only


def test_a_drag_that_began_as_the_readers_stays_the_readers(document):
    scene = placed(document)
    used = scene.pointer_pressed(390, 5), scene.pointer_moved(*MIDDLE), scene.pointer_released(*MIDDLE)
    assert (used, document.sessions, scene.pointer_moved(*MIDDLE)) == ((False, False, False), (), True)


@pytest.mark.parametrize(("rect", "in_words"), [((40, 60, 360, 240), True), ((190, 140, 210, 160), False)])
def test_a_refusal_is_drawn_named_and_a_tooltip(pdf_builder, open_document, rect, in_words):
    pdf_builder.screen(pdf_builder.rendition(play="/Novel 1"), rect)
    scene = placed(open_document(pdf_builder))
    scene.pointer_moved(*MIDDLE)
    assert "Novel" in scene.tooltip
    assert scene.controls()[0].description == scene.tooltip
    assert [item.text for item in of_kind(scene, Text)] == [scene.tooltip] * in_words


@pytest.mark.parametrize(
    "arguments", [(Transform(0, 0, 0, 0),), (Transform(math.nan),), (Transform(), None, 0)]
)
def test_a_placing_that_makes_no_sense_raises(document, arguments):
    with pytest.raises(ValueError, match=r"inverted|ratio"):
        Scene(document, 1).place(*arguments)


def test_a_scene_outlives_its_document(document, play):
    scene = placed(document)
    play(document)
    document.close()
    scene.place(Transform(2, 0, 0, 2))
    assert (scene.paint(), scene.controls(), click(scene, *MIDDLE)) == ([], [], (False, False))


def test_a_viewport_keeps_the_pages_in_view_and_tells_the_document(pdf_builder, open_document, recording_host):
    for _ in range(3):
        pdf_builder.page()
        pdf_builder.screen(pdf_builder.rendition(play="/RC 0"), autostart=True)
    viewport = Viewport(document := open_document(pdf_builder))

    def scroll_to(top):
        viewport.place({page: Rect(0, 310 * (page - 1) - top, 400, 300) for page in (1, 2, 3)}, PAGE)
        viewport.report()
        return [session.media.page for session in document.sessions]

    assert scroll_to(0) == [1]
    assert scroll_to(200) == [1, 2]
    assert [item.bounds.y for item in of_kind(viewport, Picture)] == pytest.approx([-140, 170])
    click(viewport, 200, 250)
    assert [event.session.media.page for event in recording_host.events_of(events.Paused)] == [2]
    assert scroll_to(620) == [3]


def test_with_two_pages_in_view_each_takes_clicks_and_the_pointer_passes_between_them(
    pdf_builder, open_document
):
    for _ in range(2):
        pdf_builder.page()
        triggers = "".join(f"/{name}<</S/Named /N/{name}>>" for name in ("E", "X", "Fo", "Bl"))
        pdf_builder.annotation(f"/Subtype/Widget /A<</S/Named /N/A>> /AA<<{triggers}>>")
    viewport, fired = Viewport(open_document(pdf_builder)), []
    viewport.on_action = lambda action: fired.append(action.target)
    viewport.place({1: PAGE, 2: PAGE._replace(y=300)}, Rect(0, 0, 400, 600))
    viewport.pointer_moved(200, 450)
    viewport.pointer_moved(*MIDDLE)
    click(viewport, *MIDDLE)
    click(viewport, *MIDDLE)
    assert fired == ["E", "X", "E", "Fo", "A", "A"]


def test_the_pointer_leaves_an_annotation_whose_page_has_turned(pdf_builder, open_document):
    pdf_builder.annotation("/Subtype/Widget /AA<</E<</S/Named /N/E>> /X<</S/Named /N/X>>>>")
    pdf_builder.page()
    viewport, fired = Viewport(open_document(pdf_builder)), []
    viewport.on_action = lambda action: fired.append(action.target)
    for page in (1, 2, 1):
        viewport.place({page: PAGE}, PAGE)
        viewport.pointer_moved(*MIDDLE)
    assert fired == ["E", "X", "E"]


def test_a_failure_stands_until_its_page_has_gone_from_every_view(document, fake_player):
    first, fake_player.fail_on = placed(document), "open"
    document.play(document.media()[0])
    second = placed(document)
    first.close()
    assert "cannot play" in of_kind(second, Text)[0].text
    second.close()
    assert not of_kind(placed(document), Text)


def test_a_new_view_of_a_playing_clip_does_not_bring_the_controller_back(document, play):
    play(document)
    assert not of_kind(placed(document), Fill)


def test_a_sound_has_no_place_for_a_native_window(pdf_builder, open_document):
    pdf_builder.screen(pdf_builder.rendition(content_type="audio/mpeg"))
    scene = placed(document := open_document(pdf_builder))
    assert scene.place_of(document.play(document.media()[0])) is None


@pytest.mark.parametrize("level", [0, 1])
def test_a_sounds_name_stands_out_from_its_window(pdf_builder, open_document, level):
    screen = f"/W 0 /F<</D[320 180]>> /B[{level} {level} {level}]"
    pdf_builder.screen(pdf_builder.rendition(content_type="audio/mpeg", screen=screen))
    document = open_document(pdf_builder, policy=Policy(floating="allow"))
    scene = WindowScene(document.host, document.play(document.media()[0]))
    scene.resize(320, 180)
    darkest, lightest = picture(scene, (320, 180)).convert("L").getextrema()
    scene.close()
    assert lightest - darkest > 150


def test_text_with_no_spaces_is_wrapped():
    text = Text("W" * 30, Rect(0, 0, 100, 200), Transform(), 20, (1, 1, 1, 1))
    _, top, _, bottom = paint_image([text], Image.new("RGB", (100, 200))).getbbox()
    assert bottom - top > 100


def test_only_the_part_in_view_of_a_vast_text_is_drawn():
    text = Text("W", Rect(-1e6, -1e6, 2e6 + 100, 2e6 + 100), Transform(), 20, (1, 1, 1, 1))
    left, top, right, bottom = paint_image([text], Image.new("RGB", (100, 100))).getbbox()
    assert (left + right, top + bottom) == pytest.approx((100, 100), abs=3)
