"""Trying a document's scripts with no effects."""

from kit import children
from pdfmedia._scripts.trial import try_scripts
from pdfmedia.testing import PdfBuilder, RecordingHost
from pdfmedia_core.internals import internals
from pdfmedia_plugins import scripts
from scripted import action, button, buttons, js


def tried(pdf, *plugins):
    host, before = RecordingHost(*plugins), children()
    with host.open(pdf) as document:
        parts = internals(document)
        found = list(try_scripts(parts.reader, parts.layers.viewed, parts.context))
        host.run_until(lambda: False, 0)
        assert (host.events, document.sessions, children()) == ([], (), before)
    return found


def test_each_page_tells_what_it_lacks_once():
    pdf = buttons("getField('go').hidden = true; app.alert(greet())", "this.print()", "this.print(1)")
    library = action("function greet() { return 1 }"), action("app.addMenuItem()")
    pdf.catalog = "/Names<</JavaScript<</Names[(a) {} (b) {}]>>>>".format(*library)
    pdf.page(entries=f"/AA<</O{action('app.setTimeOut(`saveAs()`, 9e6)')}>>")
    pdf.page()
    source = "app.media.openPlayer({events: {afterDone() { app.launchURL() }}})"
    pdf.annotation(f"/Subtype/Screen /A<</S/Rendition /OP 0 /AN SELF /R {pdf.rendition()} {js(source)}>>")
    assert tried(pdf, scripts) == [
        (None, "It needs app.addMenuItem."),
        (1, "It needs Doc.print."),
        (2, "It needs Doc.saveAs."),
        (3, "It needs app.launchURL."),
    ]


def test_a_button_may_rely_on_one_that_stands_after_it():
    assert tried(buttons("clock.stop()", "var clock = {stop() {}}"), scripts) == []


def test_the_trial_goes_on_after_a_context_is_lost():
    pdf = buttons("var all = []; for (;;) all.push(new Uint8Array(1 << 22))")
    pdf.catalog = f"/Names<</JavaScript<</Names[(a) {action('var one = 1')}]>>>>"
    pdf.page()
    button(pdf, "this.print(one)")
    first, second = tried(pdf, scripts)
    assert (first.page, "memory" in first.message, second) == (1, True, (2, "It needs Doc.print."))


def test_only_a_document_with_scripts_needs_an_engine():
    plain = PdfBuilder()
    plain.page()
    ((page, message),) = tried(buttons("1"))
    assert (tried(plain), page, "pdfmedia[scripts]" in message) == ([], 1, True)
