from pdfmedia.testing.contract import PlayerContract
from pdfmedia_mpv import MpvPlayer


class TestMpv(PlayerContract):
    player = MpvPlayer()
