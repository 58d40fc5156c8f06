"""What the host opens for a player of playlists, and what it refuses."""

import contextlib

import pytest

from kit import clip_pdf, ffmpeg, playing, words
from pdfmedia import Policy, State, events
from pdfmedia.errors import LimitError, SourceError
from pdfmedia.testing import FakePlayer, RecordingHost, card_sound, card_video, read_card
from web import serving

M3U = "application/vnd.apple.mpegurl"
ALLOWED = Policy(network="allow")


def linked(name):
    return f"<</Type/Filespec {'/FS/URL' * name.startswith('http')} /F({name})>>"


@pytest.fixture
def reader(tmp_path):
    """Starts a list with a fake player. The function that comes back reads a file through its request."""
    with contextlib.ExitStack() as stack:

        def start(data, base=None, policy=ALLOWED, **options):
            player = FakePlayer(content_types=[M3U])
            pdf = clip_pdf(data, M3U, clip=f"/MH<</BU({base})>>" if base else "")
            host = RecordingHost(player)
            document = stack.enter_context(host.open(pdf.save(tmp_path / "a.pdf"), policy=policy, **options))
            document.play(document.media()[0])
            host.wait_for(events.Started)
            return lambda *names: player.requests[0].open_named(*map(str.encode, names)).read_at(0, 100)

        yield start


@pytest.fixture
def site():
    """A server of `files`. Any other path holds its own name."""

    def answer(request):
        if request.path == "/moved.m3u8":
            request.reply(302, Location="/new/list.m3u8", Set_Cookie="k=1; Path=/")
        else:
            request.ranged(server.files.get(request.path, request.path).encode())

    with serving(answer) as server:
        server.files = {}
        yield server


def test_an_embedded_list_starts_from_the_base_url_or_else_the_documents_place(reader, site, tmp_path):
    (tmp_path / "a b.mp4").write_text("beside")
    assert reader(b"a b.mp4")("a b.mp4") == b"beside"
    assert reader(b"a b.mp4", f"{site.url}/media/")("a b.mp4") == b"/media/a%20b.mp4"
    assert reader(b"a b.mp4", location=f"{site.url}/talks/a.pdf")("a b.mp4") == b"/talks/a%20b.mp4"
    assert reader(f"{site.url}/x".encode(), "http://127.0.0.1:1/")(f"{site.url}/x") == b"/x"


def test_a_list_on_a_server_starts_from_where_it_was_found_and_keeps_cookie_and_password(reader, site):
    site.files = {"/new/list.m3u8": '#EXTM3U\n#EXT-X-MEDIA:URI="de/b.m3u8"', "/new/de/b.m3u8": "../1.ts"}
    read = reader(linked(f"http://me:secret@{site.address}/moved.m3u8"), f"{site.url}/elsewhere/")
    assert read("de/b.m3u8", "../1.ts") == b"/new/1.ts"
    assert [site.requests[-1].headers[each] for each in ("Cookie", "Authorization")] == [
        "k=1",
        "Basic bWU6c2VjcmV0",
    ]


def test_a_local_list_starts_from_its_own_folder_and_obeys_the_confinement(reader, tmp_path):
    (tmp_path / "media/sub").mkdir(parents=True)
    (tmp_path / "media/list.m3u").write_text("Sub\\a.mp4\r\n../b.mp4\r\n")
    (tmp_path / "media/sub/a.mp4").write_text("within")
    (tmp_path / "b.mp4").write_text("outside")
    read = reader(linked("media/list.m3u"), policy=Policy(network="allow", confine_to=tmp_path / "media"))
    assert read("Sub\\a.mp4") == b"within"
    with pytest.raises(SourceError, match="confines"):
        read("../b.mp4")


@pytest.mark.parametrize("form", ["file://{}", "FILE:{}", "file://localhost{}", "ftp://127.0.0.1:1{}"])
def test_what_comes_from_a_server_names_no_local_file(reader, site, tmp_path, form):
    (tmp_path / "a.mp4").write_text("private")
    site.files["/a.m3u"] = name = form.format((tmp_path / "a.mp4").as_uri().removeprefix("file://"))
    for read, names in [
        (reader(linked(f"{site.url}/a.m3u")), [name]),
        (reader(f"{site.url}/a.m3u".encode()), [f"{site.url}/a.m3u", name]),
        (reader(name.encode(), location=f"{site.url}/a.pdf"), [name]),
        (reader(b"a.mp4", tmp_path.as_uri() + "/", location=f"{site.url}/a.pdf"), ["a.mp4"]),
    ]:
        with pytest.raises(SourceError, match="only files on the web"):
            read(*names)


def test_only_what_a_list_names_is_opened_and_only_a_list_names_anything(reader, site, tmp_path):
    (tmp_path / "notes.txt").write_text(f"{site.url}/private")
    with pytest.raises(SourceError, match="does not name"):
        reader(b"a.mp4")("notes.txt")
    with pytest.raises(SourceError, match="no playlist"):
        reader(linked("notes.txt"))(f"{site.url}/private")
    assert site.requests == []


def test_nesting_and_length_have_limits(reader, tmp_path):
    (tmp_path / "a.m3u").write_text("a.m3u")
    (tmp_path / "long.m3u").write_text("a.m3u\n" * 800_000)
    read = reader(b"a.m3u\nlong.m3u")
    assert read(*["a.m3u"] * 4) == b"a.m3u"
    with pytest.raises(LimitError, match="limit of 4\\."):
        read(*["a.m3u"] * 5)
    with pytest.raises(LimitError, match="limit of 4 MB"):
        read("long.m3u", "a.m3u")


@pytest.mark.parametrize("answer", [False, True])
def test_the_user_is_asked_before_anything_is_fetched(answer):
    def ask(request):
        questions.append((request.consent, len(server.requests)))
        return answer

    with serving(lambda request: request.ranged(card_sound(1))) as server:
        pdf, questions = clip_pdf(b"a.wav", "audio/x-mpegurl", clip=f"/BE<</BU({server.url}/)>>"), []
        with playing("builtin", pdf.to_bytes(), policy=Policy(network="ask", ask=ask)) as (_, session):
            assert session.wait(30)
    assert (questions, bool(server.requests)) == ([("network", 0)], answer)
    assert session.state is State.ENDED if answer else "--allow network" in words(session.reasons)


def test_a_section_of_a_stream_plays_in_a_worker_and_fetches_each_segment_once(tmp_path):
    (tmp_path / "card.mp4").write_bytes(card_video(4))
    options = "-g 25 -sc_threshold 0 -preset ultrafast -hls_time 1 -hls_playlist_type vod"
    ffmpeg(tmp_path / "a.m3u8", "-stream_loop", 4, "-i", tmp_path / "card.mp4", *options.split())
    with serving(lambda request: request.ranged((tmp_path / request.path[1:]).read_bytes())) as server:
        pdf = clip_pdf(linked(f"{server.url}/a.m3u8"), None, begin=14.5, end=15.5)
        with playing("builtin", pdf.to_bytes(), policy=ALLOWED) as (_, session):
            assert session.wait(30)
    assert (session.state, read_card(session.picture.to_image()).second) == (State.ENDED, 3)
    paths = [each.path for each in server.requests]
    assert len(paths) == len(set(paths)) < 10


@pytest.mark.parametrize("player", ["vlc", "ffplay"])
def test_the_other_players_refuse_a_list(player):
    with playing(player, clip_pdf(b"#EXTM3U\na.mp4", M3U).to_bytes(), policy=ALLOWED) as (_, session):
        assert session.wait(30)
    assert f"does not play {M3U}" in words(session.reasons)
