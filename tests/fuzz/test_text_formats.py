"""Subtitle files and playlists of any content are read, or refused with our own error."""

import contextlib

from hypothesis import given, settings
from hypothesis import strategies as st

from pdfmedia.plugin import PlayerError
from pdfmedia_core.sources.base import BytesSource
from pdfmedia_plugins.builtin.m3u import Playlist
from pdfmedia_plugins.builtin.subtitle_files import open_subtitles


def made_of(words):
    parts = st.sampled_from([each.encode() for each in words.split("|")]) | st.binary(max_size=3)
    return st.lists(parts, max_size=40).map(b"".join)


@settings(max_examples=300)
@given(made_of("\n|\n\n|1|2|00:01|00:00:02,5|:|,|.| --> |0:1 --> 0:9\n|WEBVTT|NOTE|<i>|{\\|}|&#|;|\ufeff|٣"))
def test_subtitles(data):
    with contextlib.suppress(PlayerError):
        cues = list(open_subtitles(BytesSource(data), lambda _: None).during(0, 1e9, lambda: False))
        assert all(0 <= each.start <= each.end for each in cues)


@settings(max_examples=300)
@given(
    made_of(
        "\n|\na.ts\n|\n#EXTINF:|\n#EXT-X-BYTERANGE:|\n#EXT-X-KEY:METHOD=AES-128,|\n#EXT-X-MAP:|\n#EXT-X-GAP|IV=0x"
        '|\n#EXT-X-STREAM-INF:|\n#EXT-X-MEDIA-SEQUENCE:|\n#EXT-X-DISCONTINUITY|RESOLUTION=|URI="|"|1|99999999999|@|,'
    )
)
def test_playlists(data):
    with contextlib.suppress(PlayerError):
        playlist = Playlist(data)
        assert all(each.name in playlist.names for each in playlist.variants())
        times = [segment.time for each in playlist.series() for segment in each.segments]
        assert times == sorted(times)
