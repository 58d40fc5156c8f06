"""Scripts that open and command clips."""

import pytest

from pdfmedia import Fit, events
from pdfmedia.testing import FakePlayer, PdfBuilder
from scripted import Reader, buttons, js

OPEN = "var p = app.media.openPlayer({rendition: media.getRendition('talk'), annot: media.getAnnot(TV), MORE});"


def television(more, *sources, **options):
    pdf = PdfBuilder()
    pdf.catalog = f"/Names<</Renditions<</Names[(talk) {pdf.rendition(**options)}]>>>>"
    pdf.annotation("/Subtype/Screen /T(tv)")
    buttons(OPEN.replace("TV", "{nPage: 0, cAnnotTitle: 'tv'}").replace("MORE", more), *sources, pdf=pdf)
    pdf.page()
    return pdf


def test_settings_are_laid_over_the_rendition_but_for_mh():
    settings = "startAt: 1, endAt: {time: 3}, repeat: Infinity, volume: 20, rate: 'fast', showUI: true"
    settings += ", layout: app.media.layout.fill, bgColor: ['G', 1], autoPlay: false"
    with Reader(television(f"settings: {{{settings}}}", play="/V 70")) as reader:
        reader.press()
        (session,) = reader.document.sessions
        plan, window = session.plan, session.plan.window
        assert (session.span, plan.repeat, plan.volume, plan.rate) == ((1, 3), float("inf"), 70, 1)
        assert (window.controller, window.fit, window.background) == (True, Fit.FILL, (1, 1, 1))
        assert (reader.clips, session.media.annotation.title) == ([("paused", 1)], "tv")


@pytest.mark.parametrize(("consent", "kind"), [("allow", "floating"), ("deny", "annotation")])
def test_a_window_takes_the_same_consent_as_ever(consent, kind):
    settings = "settings: {windowType: app.media.windowType.floating, floating: {width: 200, height: 100}}"
    with Reader(television(settings), floating=consent) as reader:
        reader.press()
        assert reader.document.sessions[0].plan.window.kind == kind


def test_commands_and_events():
    listener = (
        "events: new app.media.Events({afterEveryEvent: e => console.println(e.name + ' ' + e.target.isOpen)})"
    )
    with Reader(
        television(listener, "p.pause()", "p.seek({time: 2}); p.play()", "p.stop()", "p.play()")
    ) as reader:
        seen = []
        for index in range(5):
            reader.press(index)
            reader.clock.advance(0.5)
            seen += reader.clips
        reader.host.wait_for(events.Ended)
    assert seen == [("playing", 0.5), ("paused", 0.5), ("playing", 2.5), ("paused", 0), ("playing", 0.5)]
    names = ["Ready", "Play", "Pause", "Seek", "Play", "Stop", "Seek", "Pause", "Play", "Done"]
    assert reader.printed == [f"{name} true" for name in names] + ["Close false", "Destroy false"]


def test_a_player_tells_where_it_is():
    skip = "p.seek(p.where().time + 2); console.println(p.where().time)"
    with Reader(television("settings: {startAt: 1}", skip)) as reader:
        reader.press()
        reader.clock.advance(0.5)
        reader.press(1)
        assert (reader.printed, reader.clips) == (["3.5"], [("playing", 3.5)])


@pytest.mark.parametrize(
    "more",
    [
        "settings: app.media.getRenditionSettings({settings: {startAt: 2}})",
        "settings: {startAt: 2, players: app.media.getPlayers('video/mp4').select({id: /quicktime/i})}",
        "settings: {startAt: 2}, annot: media.getAnnots({})[0]",
        "settings: {startAt: '2', autoPlay: 1}, annot: media.getAnnot(0, 'tv')",
        "settings: {startAt: 2}, rendition: media.getRendition('talk').select().rendition",
    ],
)
def test_other_ways_to_open_a_player(more):
    with Reader(television(more)) as reader:
        assert (reader.press(), reader.clips) == ([], [("playing", 2)])
        assert reader.document.sessions[0].media.annotation.title == "tv"


def test_a_listener_may_play_a_clip_again_at_its_end():
    again = "afterDone: e => { if (++turns < 2) { e.target.seek(0.5); e.target.play(); } }"
    listener = f"events: {{{again}, onClose: () => console.println(turns)}}"
    with Reader(television(f"settings: {{endAt: 1}}, {listener}", "var turns = 0")) as reader:
        reader.press(1), reader.press(0)
        reader.clock.advance(1.25)
        assert (reader.clips, reader.printed) == ([("playing", 0.75)], [])
        reader.clock.advance(1)
        assert (reader.clips, reader.printed) == ([], ["2"])


@pytest.mark.parametrize(("more", "is_listed"), [("volume: 100", True), ("showUI: true", False)])
def test_a_player_that_changes_nothing_plays_the_item_that_is_got_ready(more, is_listed):
    pdf = PdfBuilder()
    source = f"var settings = {{autoPlay: false, {more}}}; app.media.openPlayer({{settings: settings}});"
    pdf.annotation(
        f"/Subtype/Screen /T(go) /A<</S/Rendition /OP 0 /AN SELF /R {pdf.rendition()} {js(source)}>>"
    )
    with Reader(pdf) as reader:
        reader.press()
        (session,) = reader.document.sessions
        assert (session.media in reader.document.media(), reader.clips) == (is_listed, [("paused", 0)])
        assert session.plan.window.controller is not is_listed


def test_a_clip_that_cannot_play_tells_its_listener():
    with Reader(television("events: {onError: () => console.println('error')}", content_type="x/y")) as reader:
        reader.press()
        assert reader.printed == ["error"]


@pytest.mark.parametrize(
    ("closing", "away", "back"),
    [
        ("player.stop(); player.visible = false;", [], [("playing", 0)]),
        ("player.pause(); player.visible = false;", [("paused", 1)], [("playing", 1)]),
        ("player.visible = false;", [("playing", 1)], [("playing", 1)]),
        ("player.close();", [], [("playing", 0)]),
        ("", [], [("playing", 0)]),
    ],
)
def test_a_player_kept_from_page_to_page_as_movie15_keeps_it(closing, away, back):
    opening = """
        try { if (!player.isOpen) throw 0; player.visible = true; player.play(); }
        catch (e) {
            var ready = function (e) { e.target.visible = true; e.target.play(); };
            var settings = {autoPlay: false, visible: false};
            var player = app.media.openPlayer({settings: settings, events: {afterReady: ready}});
        }"""
    pdf = PdfBuilder()
    about = f"/S/Rendition /AN SELF /R {pdf.rendition()}"
    pdf.annotation(
        f"/Subtype/Screen /AA<</PO<<{about} /OP 4 {js(opening)}>> /PC<<{about} /OP 1 {js(closing + ';')}>>>>"
    )
    pdf.page()
    with Reader(pdf) as reader:
        reader.clock.advance(1)
        reader.document.view(2)
        assert reader.clips == away
        reader.document.view(1)
        assert reader.clips == back


def test_a_player_is_taken_to_another_page():
    pdf = television("")
    pdf.annotation("/Subtype/Screen /T(tv)")
    with Reader(buttons("p.page = pageNum", pdf=pdf)) as reader:
        reader.press()
        reader.clock.advance(1)
        reader.press(page=2)
        reader.document.view(2)
        assert (reader.clips, reader.document.sessions[0].media.page) == ([("playing", 1)], 2)


def rich_media(pdf, variables="source=a.mp4"):
    assets = "".join(f"({name}) {pdf.embed(b'data', name)}" for name in ("a.mp4", "b.mp4"))
    instance = f"<</Subtype/Flash /Asset {pdf.embed(b'', 'VPlayer.swf')} /Params<</FlashVars({variables})>>>>"
    content = f"<</Assets<</Names[{assets}]>> /Configurations[<</Instances[{instance}]>>]>>"
    pdf.annotation(f"/Subtype/RichMedia /NM(v) /RichMediaContent{content}")
    return pdf


def test_rich_media_is_activated_commanded_and_asked():
    ask = "console.println([v.activated, ...['playing', 'currentTime', 'muted'].map(name => v.callAS(name))]);"
    steps = (
        "var v = getAnnotRichMedia(0, 'v');",
        "v.activated = true;",
        "v.callAS('play', 1);",
        "v.callAS('mute');",
        "v.callAS('setSource', 'b.mp4'); v.callAS('pause');",
        "console.println(v.callAS('duration') > 0); v.activated = false;",
    )
    with Reader(buttons(*(step + ask for step in steps), pdf=rich_media(PdfBuilder()))) as reader:
        seen = []
        for index in range(len(steps)):
            reader.press(index)
            reader.clock.advance(0.5)
            seen += [(each.media.name, each.state.value, each.volume) for each in reader.document.sessions]
    assert seen == [
        ("a.mp4", "paused", 100),
        ("a.mp4", "playing", 100),
        ("a.mp4", "playing", 0),
        ("b.mp4", "paused", 0),
    ]
    assert reader.printed == [
        "false,false,0,false",
        "true,false,0,false",
        "true,true,1,false",
        "true,true,1.5,true",
        "true,false,0,true",
        "true",
        "false,false,0,false",
    ]


def test_a_label_means_the_annotation_of_the_overlay_on_show():
    pdf = PdfBuilder()
    for _ in range(2):
        pdf.page()
        buttons("var v = v || getAnnotRichMedia(pageNum, 'v'); v.callAS('play')", pdf=rich_media(pdf))
    with Reader(pdf) as reader:
        reader.press()
        reader.document.view(2)
        reader.press(page=2)
        assert [each.media.page for each in reader.document.sessions] == [2]


def test_a_listener_can_stop_the_rest_from_hearing():
    def listener(name, more=""):
        on, after = (f"console.println('{phase} {name}');" for phase in ("on", "after"))
        return f"{{onPause(e) {{ {on} {more} }}, afterPause() {{ {after} }}}}"

    for stop, heard in (("stopDispatch", ["on a", "after a", "after b"]), ("stopAllDispatch", ["on a"])):
        listeners = f"events: new app.media.Events({listener('a', f'e.{stop} = true')}, {listener('b')})"
        with Reader(television(listeners, "p.pause()")) as reader:
            reader.press(0), reader.press(1)
            assert reader.printed == heard


def test_a_player_tells_its_rectangle_and_its_markers():
    asks = "'two'", "{index: 0}", "{time: 2.9}", "{name: 'none'}", "{index: 2}"
    tell = "".join(f"console.println(p.markers.get({each})?.name);" for each in asks)
    pdf = television("", f"console.println(p.outerRect); {tell} p.seek(p.markers.get('two'))")
    with Reader(pdf, player=FakePlayer(markers={"two": 2, "one": 1})) as reader:
        reader.press(0), reader.press(1)
        assert reader.printed == ["40,60,360,240", "two", "one", "two", "undefined", "undefined"]
        assert reader.clips == [("playing", 2)]


@pytest.mark.parametrize("embedded", [True, False])
def test_a_script_gets_no_chapters_or_length_of_a_file_outside(tmp_path, embedded):
    pdf = PdfBuilder()
    (tmp_path / "clip.mp4").write_bytes(b"private")
    spec = pdf.embed(b"own") if embedded else pdf.add("<</Type/Filespec /F(clip.mp4)>>")
    pdf.catalog = f"/Names<</Renditions<</Names[(talk) {pdf.rendition(spec)}]>>>>"
    pdf.annotation("/Subtype/Screen /T(tv)")
    content = f"<</Assets<</Names[(clip.mp4) {spec}]>> /Configurations[<</Instances[<</Asset {spec}>>]>>]>>"
    pdf.annotation(f"/Subtype/RichMedia /NM(rich) /RichMediaContent{content}")
    start = (
        OPEN.replace("TV", "0, 'tv'").replace("MORE", "")
        + "var r = getAnnotRichMedia(0, 'rich'); r.callAS('play')"
    )
    buttons(start, "console.println([p.markers.get({index: 0})?.name, r.callAS('duration')])", pdf=pdf)
    with Reader(pdf.save(tmp_path / "a.pdf"), player=FakePlayer(duration=7, markers={"secret": 1})) as reader:
        reader.press(0), reader.press(1)
        assert (len(reader.clips), reader.printed) == (2, ["secret,7" if embedded else ",0"])


@pytest.mark.parametrize("autoplay", ["true", "false"])
def test_a_sound_that_a_script_opens_replaces_the_last(autoplay):
    """movie15 opens it paused, and plays it once the click is over."""
    pdf = PdfBuilder()
    source = (
        f"var p = app.media.openPlayer({{settings: {{autoPlay: {autoplay}}}}}); app.setTimeOut('p.play()', 100)"
    )
    for left in (0, 50):
        action = f"<</S/Rendition /AN SELF /R {pdf.rendition(content_type='audio/wav')} {js(source)}>>"
        pdf.annotation(f"/Subtype/Screen /A{action}", (left, 280, left + 40, 300))
    with Reader(pdf) as reader:
        for x in (5, 55):
            assert reader.document.click(1, x, 5) == []
            reader.clock.advance(0.2)
        assert [(each.media.rect.x, each.state.value) for each in reader.document.sessions] == [(50, "playing")]


def test_named_sounds_play_one_at_a_time():
    pdf = PdfBuilder()
    one, other = (pdf.stream(bytes(8000), entries) for entries in ("/Type/Sound /R 8000", "/R 8000"))
    pdf.catalog = f"/Names<</Sounds<</Names[(one) {one}]>> /AP<</Names[(other) {other}]>>>>"
    steps = {
        "getSound('one').play()": [("playing", 0.25)],
        "getSound('one').pause(); getSound('other').stop()": [("paused", 0.25)],
        "getSound({cName: 'one'}).play()": [("playing", 0.5)],
        "getSound('other').play()": [("playing", 0.25)],
        "sounds.forEach(each => each.stop()); console.println([getSound('none'), icons.length])": [],
    }
    with Reader(buttons(*steps, pdf=pdf)) as reader:
        seen = [(reader.press(index), reader.clock.advance(0.25), reader.clips)[2] for index in range(5)]
        assert (seen, reader.printed) == (list(steps.values()), [",0"])
