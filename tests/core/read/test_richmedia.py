"""RichMedia annotations and their commands."""

import math

import pytest

from kit import CENTRE, decide, words
from pdfmedia import Fit, State
from pdfmedia.testing import PdfBuilder


def rich(asset="VPlayer.swf", variables="source=my%20clip.mp4", settings="", subtype="Flash"):
    pdf = PdfBuilder()
    specs = {name: pdf.embed(b"data", name) for name in ("z.mp4", "my clip.mp4", asset)}
    names = "".join(f"({name}) {spec} " for name, spec in specs.items())
    instance = f"<</Subtype/{subtype} /Asset {specs[asset]} /Params<</FlashVars({variables})>>>>"
    content = f"<</Assets<</Names[{names}]>> /Configurations[<</Instances[{instance}]>>]>>"
    return pdf, pdf.annotation(
        f"/Subtype/RichMedia /RichMediaContent{content} /RichMediaSettings<<{settings}>>"
    )


def test_a_shell_names_its_media_in_an_unsorted_tree():
    plan = decide(
        rich(variables="source=my%20clip.mp4&autoPlay=false&loop=true&volume=0.3&scaleMode=zoom")[0]
    ).plan
    assert (plan.rendition, plan.autoplay, plan.repeat) == ("my clip.mp4", False, math.inf)
    assert (plan.volume, plan.window.fit) == (30, Fit.SLICE)


def test_an_asset_that_is_media_itself():
    assert decide(rich("own.mp4", "", subtype="Video")[0]).plan.rendition == "own.mp4"


@pytest.mark.parametrize(("subtype", "reason"), [("Flash", "Flash application"), ("3D", "3D scene")])
def test_what_is_not_video_or_sound_is_refused(subtype, reason):
    assert reason in words(decide(rich("game.swf", "level=1", subtype=subtype)[0]).reasons)


@pytest.mark.parametrize(
    ("start", "stop", "counts"),
    [("XA", "PC", [0, 0, 0]), ("PO", "PC", [1, 0, 0]), ("PV", "PI", [1, 1, 0]), ("PO", "XD", [1, 1, 1])],
)
def test_conditions(open_document, start, stop, counts):
    pdf, _ = rich(settings=f"/Activation<</Condition/{start}>> /Deactivation<</Condition/{stop}>>")
    pdf.page()
    document, seen = open_document(pdf), []
    for page, visible in ((1, ()), (2, (1,)), (2, ())):
        document.view(page, visible)
        seen.append(len(document.sessions))
    assert seen == counts


def test_commands(open_document):
    pdf, target = rich()
    for command in ("/C(multimedia_pause)", "/C(seek) /A 4", "/C(play)"):
        pdf.annotation(f"/Subtype/Link /A<</S/RichMediaExecute /TA {target} /CMD<<{command}>>>>", (0, 0, 9, 9))
    document, seen = open_document(pdf), []
    document.click(1, *CENTRE)
    for button in document.annotations(1)[1:]:
        document.activate(button)
        seen += [(session.state, session.position) for session in document.sessions]
    assert seen == [(State.PAUSED, 0), (State.PAUSED, 4), (State.PLAYING, 4)]


def test_a_skin_brings_a_controller():
    for skin, wanted in (("skin=Over.swf", True), ("skin=none", False)):
        settings = "/Activation<</Presentation<</Toolbar false>>>>"
        assert decide(rich("own.mp4", skin, settings, "Video")[0]).plan.window.controller is wanted


@pytest.fixture
def press(open_document):
    """Opens a player with a button for each command. Each step of the result presses the next."""

    def presses(*commands):
        pdf, target = rich()
        for command in commands:
            name, _, argument = command.partition(" ")
            details = f"/C({name}) /A[{f'({argument})' * bool(argument)}]"
            pdf.annotation(f"/Subtype/Link /A<</S/RichMediaExecute /TA {target} /CMD<<{details}>>>>")
        document = open_document(pdf)
        for button in document.annotations(1)[1:]:
            assert document.activate(button) == []
            (session,) = document.sessions
            yield session

    return presses


def test_playing_from_one_offset_to_another(press, manual_clock):
    steps = press("play 1", "pause 2.5", "play", "seek 0.5", "rewind")
    session = next(steps)
    next(steps)
    manual_clock.advance(5)
    assert (session.state, session.position) == (State.PAUSED, pytest.approx(2.5))
    next(steps)
    manual_clock.advance(1)
    assert [session.position, *(each.position for each in steps)] == pytest.approx([3.5, 0.5, 0])


def test_mute_toggles_and_a_volume_ends_it(press):
    steps = press("play", "volume 0.4", "mute", "mute", "mute", "volume .2", "mute true", "mute true")
    assert [each.volume for each in steps] == [100, 40, 0, 40, 0, 20, 0, 0]


def test_another_source_keeps_the_volume_and_outlasts_its_end(press, manual_clock):
    steps = press("play", "volume 0.5", "setSource z.mp4", "play", "setSource my clip.mp4")
    first, _, second = next(steps), next(steps), next(steps)
    assert (first.state, second.media.name, second.volume) == (State.ENDED, "z.mp4", 50)
    manual_clock.advance(100)
    assert second.state is State.ENDED
    assert [each.media.name for each in steps] == ["z.mp4", "my clip.mp4"]


@pytest.mark.parametrize(
    ("shell", "variables", "expected"),
    [
        ("player_flv_maxi.swf", "flv=z.mp4&loop=0", (False, 1, True, 100)),
        ("player_flv_maxi.swf", "flv=z.mp4&autoplay=1&loop=1&volume=1", (True, math.inf, True, 1)),
        ("player.swf", "file=z.mp4&controlbar=none", (False, 1, False, 100)),
        ("player.swf", "file=z.mp4&autostart=true&repeat=always&mute=true", (True, math.inf, True, 0)),
        ("OSplayer.swf", "movie=z.mp4", (False, 1, True, 100)),
        ("OSplayer.swf", "movie=z.mp4&autoplay=on&volume=30", (True, 1, True, 30)),
        ("VideoPlayer.swf", "source=z.mp4&volume=1.00", (True, 1, False, 100)),
        ("players/VPlayer9.swf", "source=z.mp4", (False, 1, True, 100)),
        ("StrobeMediaPlayback.swf", "src=z.mp4&autoPlay=true", (True, 1, True, 100)),
    ],
)
def test_each_shell_has_its_own_defaults(shell, variables, expected):
    plan = decide(rich(shell, variables, "/Activation<</Condition/PV>>")[0]).plan
    assert (plan.autoplay, plan.repeat, plan.window.controller, plan.volume) == expected
