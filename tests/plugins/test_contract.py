"""Every bundled player, seen and heard."""

from kit import clip_pdf
from pdfmedia import Policy
from pdfmedia.testing import card_video
from pdfmedia.testing._expect import stretches
from pdfmedia.testing._take import Take
from pdfmedia.testing.contract import PlayerContract
from pdfmedia_plugins.builtin import BuiltinPlayer
from pdfmedia_plugins.ffplay import FFplayPlayer
from pdfmedia_plugins.form_xobject import FormPlayer
from pdfmedia_plugins.system_audio import SystemAudioPlayer
from pdfmedia_plugins.vlc import VlcPlayer
from web import serving


class TestBuiltin(PlayerContract):
    player = BuiltinPlayer()

    def test_base_url(self, studio):
        def answer(request):
            return request.ranged(card_video(2)) if request.path == "/media/card.mp4" else request.reply(404)

        with serving(answer) as server:
            pdf = clip_pdf(b"card.mp4", "audio/x-mpegurl", clip=f"/MH<</BU({server.url}/media/)>>")
            with Take(self.player, pdf, studio, Policy(network="allow"), on_screen=False) as take:
                take.finish()
                self._expect(take, *stretches(0, 2))


class TestVlc(PlayerContract):
    player = VlcPlayer()
    frame_slack = 2  # Its pictures are told apart by when they arrive, and it drops late ones.


class TestFFplay(PlayerContract):
    player = FFplayPlayer()


class TestSystemAudio(PlayerContract):
    player = SystemAudioPlayer()


class TestFormXObject(PlayerContract):
    player = FormPlayer()
