"""Questions to the user: one at a time, and before they arise."""

import threading

import pytest

from kit import CENTRE
from pdfmedia import Consent, Policy, State, errors, events
from pdfmedia.testing import FakePlayer, PdfBuilder, RecordingHost

FLOATING = "/W 0 /F<</D[200 100]>>"


def url(pdf, name="a"):
    return pdf.add(f"<</Type/Filespec /FS/URL /F(http://127.0.0.1:9/{name}.mp4)>>")


def autostarting(*screens):
    pdf = PdfBuilder()
    for screen in screens:
        pdf.screen(pdf.rendition(screen=screen), autostart=True)
    return pdf


class ModalUser:
    """Answers after running the host's loop, as a modal box does, until all that can come has come."""

    def __init__(self, *answers):
        self.host = RecordingHost(FakePlayer())
        self.answers, self.asked, self.depth, self.deepest = list(answers), [], 0, 0
        self.meanwhile = lambda: None
        self.policy = Policy(ask=self.ask, **dict.fromkeys(Consent, "ask"))

    def ask(self, request):
        self.asked.append(request.consent)
        self.depth += 1
        self.deepest = max(self.deepest, self.depth)
        meanwhile, self.meanwhile = self.meanwhile, lambda: None
        meanwhile()
        self.host.run_until(lambda: False, 0.3)
        self.depth -= 1
        return self.answers.pop(0)

    def open(self, pdf):
        return self.host.open(pdf, policy=self.policy)


@pytest.mark.parametrize(("answer", "outcome"), [(True, events.Started), (False, events.Failed)])
def test_one_answer_holds_for_all_clips_that_wait(answer, outcome):
    user = ModalUser(answer, not answer, not answer)
    with user.open(autostarting(*[FLOATING] * 3)) as document:
        document.view(1)
        user.host.wait_for(outcome, 3)
    assert user.asked == [Consent.FLOATING]


def test_questions_of_other_kinds_and_documents_take_turns():
    user = ModalUser(True, True, True)
    with user.open(autostarting(FLOATING, "/W 1")) as first, user.open(autostarting(FLOATING)) as second:
        first.view(1)
        second.view(1)
        user.host.wait_for(events.Started, 3)
    assert (len(user.asked), user.deepest) == (3, 1)


def test_a_document_that_closes_while_it_waits_asks_nothing():
    user = ModalUser(True)
    with user.open(autostarting(FLOATING)) as first, user.open(autostarting(FLOATING)) as second:
        user.meanwhile = lambda: (second.view(1), user.host.run_until(lambda: False, 0.3), second.close())
        first.view(1)
        user.host.wait_for(events.Started)
    assert len(user.asked) == 1


def small_link(tmp_path, trigger="/A{}"):
    """A link with no room for its clip, which asks for a window as soon as it is followed."""
    (tmp_path / "a.mp4").write_bytes(b"A clip.")
    pdf = PdfBuilder()
    for _ in range(2):
        chain = "<</S/Launch /F(a.mp4) /Next<</S/Named /N/NextPage>>>>"
        pdf.annotation("/Subtype/Link " + trigger.format(chain), (190, 145, 210, 155))
    return pdf.save(tmp_path / "a.pdf")


def test_a_link_waits_for_the_open_question_with_the_rest_of_its_chain(tmp_path):
    user = ModalUser(False)
    with user.open(small_link(tmp_path)) as document:
        document.view(1)
        user.meanwhile = lambda: document.activate(document.annotations(1)[0])
        assert [action.kind for action in document.click(1, *CENTRE)] == ["Launch", "Named"]
        user.host.wait_for(events.ActionRequested, 2)
    late = user.host.events_of(events.ActionRequested)
    assert [(each.action.kind, each.action.by_user) for each in late] == [("Launch", True), ("Named", True)]
    assert len(user.asked) == 1


@pytest.mark.parametrize("answer", [True, False])
def test_the_document_may_close_during_its_own_question(tmp_path, answer):
    user = ModalUser(answer)
    document = user.open(small_link(tmp_path, "/AA<</PO{}>>"))
    user.meanwhile = document.close
    assert document.view(1) == [] and document.sessions == ()


def test_a_file_opens_no_second_question_and_leaves_its_own_for_later():
    user, pdf = ModalUser(True, False), autostarting(FLOATING)
    pdf.screen(pdf.rendition(url(pdf)))
    with user.open(pdf) as document:

        def open_the_file():
            with pytest.raises(errors.SourceError, match="network"):
                document.open_media(document.media(1)[1])
            return True

        refused = []
        user.meanwhile = lambda: refused.append(open_the_file())
        document.view(1)
        user.host.wait_for(events.Started)
        assert refused and user.asked == [Consent.FLOATING]
        assert open_the_file() and user.asked == [Consent.FLOATING, Consent.NETWORK]


def test_a_file_on_another_thread_waits_for_the_open_answer():
    user, pdf, refusals = ModalUser(False, True), PdfBuilder(), []
    pdf.screen(pdf.rendition(url(pdf)), autostart=True)
    with user.open(pdf) as document:

        def open_the_file():
            with pytest.raises(errors.SourceError, match="not allowed") as refusal:
                document.open_media(document.media(1)[0])
            refusals.append(refusal)

        other = threading.Thread(target=open_the_file)
        user.meanwhile = other.start
        document.view(1)
        user.host.wait_for(events.Failed)
        other.join()
    assert refusals and len(user.asked) == 1


def never(request):
    pytest.fail("A question was asked.")


ASKING = {"ask": never, **dict.fromkeys(Consent, "ask")}


def test_the_needed_consents_are_known_and_can_be_settled_beforehand(open_document, recording_host):
    pdf = autostarting("")
    pdf.page()
    pdf.screen(pdf.rendition(screen="/W 1"))
    pdf.screen(pdf.add(f"<</S/SR /R[{pdf.rendition()} {pdf.rendition(url(pdf, 'spare'))}]>>"))
    document = open_document(pdf, policy=Policy(**ASKING))
    network, fullscreen = document.consents_needed()
    assert (network.consent, network.media) == (Consent.NETWORK, document.media(2)[1])
    assert (fullscreen.consent, fullscreen.media) == (Consent.FULLSCREEN, document.media(2)[0])
    assert "spare.mp4" in network.question and recording_host.events == []

    document.settle_consent(Consent.FULLSCREEN, False)
    assert document.consents_needed() == (network,)
    assert document.play(fullscreen.media).state is State.FAILED
    document.settle_consent(Consent.FULLSCREEN, True)
    assert document.play(fullscreen.media).state is State.PLAYING


def test_the_policy_stands_over_a_settled_answer(open_document):
    document = open_document(autostarting(FLOATING))
    document.settle_consent(Consent.FLOATING, True)
    assert document.consents_needed() == () and not document.decide(document.media()[0]).viable


@pytest.mark.parametrize(
    ("script", "needed"),
    [
        ("app.media.openPlayer({settings: {windowType: app.media.windowType.fullScreen}})", ["fullscreen"]),
        ("settings.windowType = 0", ["floating"]),
        ("annot.callAS('setSource', 'https://media.example/a.mp4')", ["network"]),
        ("settings.windowType = app.media.windowType.docked; app.launchURL('https://docs.example/')", []),
    ],
)
def test_what_a_script_names_is_needed_if_scripts_run(open_document, pdf_builder, script, needed):
    pdf_builder.annotation(f"/Subtype/Link /A<</S/JavaScript /JS<{script.encode().hex()}>>>")
    document = open_document(pdf_builder, policy=Policy(scripts=True, **ASKING))
    assert [request.consent for request in document.consents_needed()] == needed
    assert open_document(pdf_builder, policy=Policy(**ASKING)).consents_needed() == ()


def test_a_player_that_is_slow_to_load_hides_no_consent():
    """It gets further chances, so it may well play by the time that its slide is shown."""
    player, second, loaded = FakePlayer(), FakePlayer("Second"), threading.Event()
    player.probe = lambda: loaded.wait(20) and "1"
    second.probe = player.probe
    host = RecordingHost(player, second)
    with host.open(autostarting("/W 1"), policy=Policy(**ASKING)) as document:
        host.plugins.timeout = 0.5
        try:
            assert [request.consent for request in document.consents_needed()] == ["fullscreen"]
        finally:
            loaded.set()


def test_a_player_that_is_missing_brings_no_question():
    with RecordingHost(FakePlayer(fail_on="probe")).open(
        autostarting("/W 1"), policy=Policy(**ASKING)
    ) as document:
        assert document.consents_needed() == ()
