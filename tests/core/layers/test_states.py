"""Configurations, usage and actions (8.11.4), with the clause's examples."""

import itertools
import json

import pytest

from kit import CENTRE, run
from pdfmedia import Policy, events
from pdfmedia.errors import LayerError
from pdfmedia.testing import PdfBuilder


def layered(configuration="", usages=("", "", "", "", ""), others=""):
    """Groups named A, B and so on, for which `{A}` stands in the configurations."""
    pdf = PdfBuilder()
    groups = {
        n: pdf.add(f"<</Type/OCG /Name({n}) {usage}>>") for n, usage in zip("ABCDE", usages, strict=False)
    }
    entries = f"/D<<{configuration}>> /Configs[{others}]".format(**groups)
    pdf.catalog = f"/OCProperties<</OCGs[{' '.join(groups.values())}] {entries}>>"
    return pdf, groups


def on(layers):
    return "".join(layer.name for layer in layers if layers.is_on(layer))


def outline(nodes):
    return [(node.label, outline(node.children)) if node.children else node.label for node in nodes]


@pytest.mark.parametrize(
    ("membership", "rule"),
    [
        ("/OCGs[{A} {B} {C}] /P/AllOn", lambda a, b, c, d, e: a and b and c),
        ("/VE[/And {A} {B} {C}]", lambda a, b, c, d, e: a and b and c),
        ("/VE[/Or {A} [/Not {B}] [/And {C} {D} {E}]]", lambda a, b, c, d, e: a or not b or (c and d and e)),
        ("/OCGs[{A} null {B}]", lambda a, b, c, d, e: a or b),
        ("/OCGs[{A} {B}] /P/AnyOff", lambda a, b, c, d, e: not (a and b)),
        ("/OCGs {A} /P/AllOff", lambda a, b, c, d, e: not a),
        ("/OCGs[null] /P/AllOff", lambda *_: True),
        ("/OCGs {A} /VE[/Not {B}]", lambda a, b, c, d, e: not b),
    ],
)
def test_memberships(open_document, membership, rule):
    pdf, groups = layered()
    pdf.screen(pdf.rendition(), entries=f"/OC<</Type/OCMD {membership.format(**groups)}>>")
    document = open_document(pdf)
    for states in itertools.product((False, True), repeat=5):
        for name, state in zip("ABCDE", states, strict=True):
            document.layers.set(name, state)
        assert (document.hit_test(1, *CENTRE) is not None) == rule(*states)


@pytest.mark.parametrize(
    ("intent", "shown"), [("", True), ("/Intent/Design", False), ("/Intent/All", False), ("/Intent[]", True)]
)
def test_intent(open_document, intent, shown):
    pdf, groups = layered("/OFF[{A}] " + intent, ["/Intent/Design"])
    pdf.screen(pdf.rendition(), entries=f"/OC {groups['A']}")
    assert bool(open_document(pdf).annotations(1)) == shown


def test_without_properties_nothing_is_optional(open_document):
    pdf, groups = layered("/OFF[{A}]")
    pdf.screen(pdf.rendition(), entries=f"/OC {groups['A']}")
    pdf.catalog = ""
    document = open_document(pdf)
    assert (len(document.layers), len(document.annotations(1))) == (0, 1)


@pytest.mark.parametrize(
    ("order", "tree"),
    [
        ("[(Frog) {A} {B}] [(Tree) {C} {D}]", [("Frog", ["A", "B"]), ("Tree", ["C", "D"])]),
        ("{A} [{B} {C}]", [("A", ["B", "C"])]),
    ],
)
def test_order(open_document, order, tree):
    assert outline(open_document(layered(f"/Order[{order}]")[0]).layers.tree()) == tree


def test_the_list_can_follow_the_visible_pages(open_document):
    pdf, groups = layered("/Order[{A} {B}] /ListMode/VisiblePages")
    for name in "AB":
        pdf.page("/OC/L BDC EMC", f"/Resources<</Properties<</L {groups[name]}>>>>")
    assert outline(open_document(pdf).layers.tree([2])) == ["B"]


def test_alternates_inherit_order_and_radio_groups(open_document):
    others = "<</Name(Kept) /BaseState/Unchanged /OFF[{B}]>> <</Name(Dark) /BaseState/OFF /ON[{A}] /Order[]>>"
    layers = open_document(layered("/OFF[{A}] /Order[{A}] /RBGroups[[{A} {E}]]", others=others)[0]).layers
    layers.apply("Kept")
    assert (on(layers), outline(layers.tree())) == ("CDE", ["A"])
    layers.apply("Dark")
    layers.set("E", True)
    assert (on(layers), layers.tree()) == ("E", ())


@pytest.mark.parametrize(
    ("other", "expected"),
    [("/BaseState/Unchanged /ON[{B}]", "BCDE"), ("/ON[{B}]", "BCDE"), ("", "ACDE"), ("/OFF[{A}]", "BCDE")],
)
def test_a_configuration_keeps_radio_groups(open_document, other, expected):
    layers = open_document(layered("/OFF[{B}] /RBGroups[[{A} {B}]]", others=f"<</Name(x) {other}>>")[0]).layers
    layers.apply("x")
    assert on(layers) == expected


def test_usage_keeps_radio_groups(open_document):
    usages = ["", "/Usage<</Zoom<</min 2>>>>", "/Usage<</Print<</PrintState/ON>>>>"]
    applications = "<</Event/View /Category[/Zoom] /OCGs[{B}]>> <</Event/Print /Category[/Print] /OCGs[{C}]>>"
    pdf, _ = layered(f"/BaseState/OFF /ON[{{A}}] /RBGroups[[{{A}} {{B}} {{C}}]] /AS[{applications}]", usages)
    document = open_document(pdf)
    document.set_zoom(2)
    assert on(document.layers) == "B"
    document.layers.set("A", True)
    assert on(document.layers) == "A"
    with document.layers.printing():
        assert on(document.layers) == "C"


def test_unchanged_keeps_what_usage_and_the_user_have_set(open_document):
    pdf, _ = layered(
        "/AS[<</Event/View /Category[/Zoom] /OCGs[{A}]>>]",
        ["/Usage<</Zoom<</min 2>>>>", "", ""],
        "<</Name(x) /BaseState/Unchanged>>",
    )
    layers = open_document(pdf).layers
    layers.set("B", False)
    layers.apply("x")
    assert on(layers) == "C"


def test_the_command_takes_a_title_and_an_organisation(tmp_path):
    usages = [f"/Usage<</User<</Type/{kind} /Name(x)>>>>" for kind in ("Ind", "Ttl", "Org")]
    pdf, _ = layered("/AS[<</Event/View /Category[/User] /OCGs[{A} {B} {C}]>>]", usages)
    (path := tmp_path / "users.pdf").write_bytes(pdf.to_bytes())
    listed = json.loads(run("layers", path, "--json", "--user-title", "x", "--organisation", "x").stdout)
    assert [group["on"] for group in listed["groups"]] == [False, True, True]


def test_a_lock_holds_against_the_user(open_document):
    layers = open_document(layered("/OFF[{B}] /Locked[{A}] /RBGroups[[{A} {B}]]")[0]).layers
    for name, state in (("A", False), ("B", True)):
        with pytest.raises(LayerError, match="locked"):
            layers.set(name, state)
    assert on(layers) == "ACDE"


def test_usage_by_zoom_print_and_export(open_document):
    """The example in 8.11.4.4."""
    usages = [
        "/Zoom<</max 1>>",
        "/Zoom<</min 1 /max 2>>",
        "/Zoom<</min 2 /max 20>> /Export<</ExportState/OFF>>",
        "/Print<</PrintState/ON>> /Export<</ExportState/ON>>",
    ]
    configuration = (
        "/BaseState/OFF /ON[{A}] /AS[<</Event/View /Category[/Zoom] /OCGs[{A} {B} {C} {D}]>>"
        "<</Event/Print /Category[/Print] /OCGs[{D}]>> <</Event/Export /Category[/Export] /OCGs[{C} {D}]>>]"
    )
    document = open_document(layered(configuration, [f"/Usage<<{each}>>" for each in usages])[0])
    layers, seen = document.layers, []
    for zoom in (0.5, 1, 20, 2):
        document.set_zoom(zoom)
        seen.append(on(layers))
    for operation in (layers.printing, layers.exporting):
        with operation():
            seen.append(on(layers))
    assert [*seen, on(layers)] == ["A", "B", "", "C", "CD", "D", "C"]
    layers.set("C", False)
    document.set_zoom(3)
    assert on(layers) == ""


@pytest.mark.parametrize(
    ("language", "user", "expected"), [("en-GB", "Reviewer", "AD"), ("en-AU", None, "B"), ("ja", "x", "")]
)
def test_usage_by_language_and_user(open_document, language, user, expected):
    usages = [f"/Language<<{each}>>" for each in ("/Lang(en-GB)", "/Lang(en-US) /Preferred/ON", "/Lang(de)")]
    usages = [f"/Usage<<{each}>>" for each in (*usages, "/User<</Type/Ind /Name[(Reviewer)]>>")]
    pdf, _ = layered("/AS[<</Event/View /Category[/Language/User] /OCGs[{A} {B} {C} {D}]>>]", usages)
    assert on(open_document(pdf, policy=Policy(language=language, user=user)).layers) == expected


@pytest.mark.parametrize(("preserve", "expected"), [("", "BE"), ("/PreserveRB false", "ABE")])
def test_set_ocg_state(open_document, recording_host, preserve, expected):
    pdf, groups = layered("/OFF[{B}] /RBGroups[[{A} {B}]]")
    pdf.annotation(
        "/Subtype/Link /A<</S/SetOCGState /State[/ON {B} /Toggle {C} /OFF {D}] ".format(**groups)
        + preserve
        + ">>"
    )
    document = open_document(pdf)
    document.click(1, *CENTRE)
    assert on(document.layers) == expected
    assert {"B", "C", "D"} <= {layer.name for layer in recording_host.events_of(events.LayersChanged)[0].layers}


def test_hidden_media_does_not_start_and_hiding_stops_it(open_document):
    pdf, groups = layered("/OFF[{A}]")
    pdf.screen(pdf.rendition(), autostart=True, entries=f"/OC {groups['A']}")
    for flags in (2, 32):
        pdf.screen(pdf.rendition(), autostart=True, entries=f"/F {flags}")
    document = open_document(pdf)
    document.view(1)
    document.click(1, *CENTRE)
    assert document.sessions == ()
    document.layers.set("A", True)
    document.click(1, *CENTRE)
    assert len(document.sessions) == 1
    document.layers.set("A", False)
    assert document.sessions == ()
