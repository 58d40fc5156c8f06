"""Every bundled player, seen and heard."""

from pdfmedia.testing.contract import PlayerContract
from pdfmedia_plugins.builtin import BuiltinPlayer
from pdfmedia_plugins.ffplay import FFplayPlayer
from pdfmedia_plugins.form_xobject import FormPlayer
from pdfmedia_plugins.system_audio import SystemAudioPlayer
from pdfmedia_plugins.vlc import VlcPlayer


class TestBuiltin(PlayerContract):
    player = BuiltinPlayer()


class TestVlc(PlayerContract):
    player = VlcPlayer()
    frame_slack = 2  # Its pictures are told apart by when they arrive, and it drops late ones.


class TestFFplay(PlayerContract):
    player = FFplayPlayer()


class TestSystemAudio(PlayerContract):
    player = SystemAudioPlayer()


class TestFormXObject(PlayerContract):
    player = FormPlayer()
