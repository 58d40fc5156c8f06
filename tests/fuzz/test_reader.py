"""Any object of any type in any slot gives a decision, never an exception."""

import contextlib
import io

import pikepdf
from hypothesis import given
from hypothesis import strategies as st

from kit import MACHINE, named, seconds
from pdfmedia import PdfMediaError, Policy
from pdfmedia.testing import FakePlayer, ManualClock, PdfBuilder, RecordingHost


def everything():
    """A document that uses every construct that we read."""
    pdf = PdfBuilder()
    group = pdf.add(
        "<</Type/OCG /Name(L) /Intent[/View] /Usage<</Zoom<</min 0 /max 4>> /Language<</Lang(en)"
        "/Preferred/ON>> /User<</Type/Ind /Name[(a)]>> /View<</ViewState/ON>>>>>>"
    )
    member = pdf.add(f"<</Type/OCMD /OCGs[{group}] /P/AllOn /VE[/And {group} [/Not [/Not {group}]]]>>")
    form = pdf.stream(
        b"/OC/M BDC 0 0 9 9 re f EMC", f"/Subtype/Form /BBox[0 0 9 9] /Matrix[1 0 0 1 0 0] /OC {member}"
    )
    stream = pdf.stream(
        b"\0\0\0\x10ftypisom" * 2,
        "/Subtype/video#2Fmp4 /Params<</Size 24 /ModDate(D:2020) /CheckSum(x) /Mac<</Creator 1>>>>",
        flate=True,
    )
    spec = pdf.add(
        f"<</Type/Filespec /F(a.mp4) /UF(a.mp4) /ID[(a)(b)] /EF<</F {stream}>> /RF<</F[(b) {stream}]>>"
        "/CI<</k<</D 1 /P(p)>>>>>>"
    )
    pdf.page("/X Do", f"/Rotate 90 /UserUnit 2 /CropBox[0 0 400 290] /Resources<</XObject<</X {form}>>>>")
    player = named("One", "/L[1] /OS[(linux)]")
    rendition = pdf.rendition(
        spec,
        begin=1,
        end="<</S/F /F 90>>",
        play=f"/V 50 /C true /F 1 /RC 2 /A true /D{seconds(4)}",
        screen="/W 0 /B[0 0 1] /O 1 /M 2 /F<</D[90 90] /RT 1 /P 3 /O 1 /T true /R 1 /TT[(en)(t)]>>",
        clip=f"/Alt[(en)(a)] /P<</TF(TEMPACCESS)>> /BE<</BU(u)>> /PL<</A[{player}]>>",
        entries="/BE<</C<</R 1 /D<</V 8 /M 1>> /Z<</V[1 1]>> /P[/1.4] /L[(en-GB) (en)] /V[]>>>>",
    )
    selector = pdf.add(f"<</S/SR /R[{rendition} {pdf.rendition(form, None)}]>>")
    screen = pdf.screen(selector, autostart=True, entries=f"/OC {member} /F 4 /AP<</N {form}>>")
    sound = pdf.stream(bytes(64), "/Type/Sound /R 8000 /C 2 /B 12 /E/Signed")
    pdf.annotation(f"/Subtype/Sound /Sound {sound}")
    activation = "/Start[1 2] /Duration 600 /Rate -2 /Volume .5 /Mode/Palindrome /FWScale[1 2] /FWPosition[0 1]"
    pdf.annotation(f"/Subtype/Movie /T(m) /Movie<</F {spec} /Aspect[4 3] /Rotate 90>> /A<<{activation}>>")
    instance = "<</Subtype/Flash /Asset<</F(p.swf)>> /Params<</FlashVars(source=a.mp4&volume=1)>>>>"
    rich = pdf.annotation(
        f"/Subtype/RichMedia /RichMediaContent<</Assets<</Names[(a.mp4) {spec}]>>"
        f"/Configurations[<</Instances[{instance}]>>]>> /RichMediaSettings<</Activation<</Condition/PV"
        "/Presentation<</Style/Windowed /Window<</Width<</Default 50>>>>>>>>>>"
    )
    actions = (
        f"<</S/Sound /Sound {sound} /Volume .5 /Mix true>> <</S/Movie /T(m) /Rate 2>>"
        f"<</S/Rendition /OP 2 /AN {screen} /JS(x)>> <</S/RichMediaExecute /TA {rich} /CMD<</C(seek) /A[1]>>>>"
        f"<</S/SetOCGState /State[/Toggle {group}]>> <</S/GoTo /D(there)>> <</S/Launch /F(b.mp4?loop)>>"
    )
    pdf.annotation(f"/Subtype/Link /A<</S/Named /N/NextPage /Next[{actions}]>>")
    pdf.catalog = (
        f"/OCProperties<</OCGs[{group}] /D<</Order[[(l) {group}]] /RBGroups[[{group}]] /Locked[]"
        f"/AS[<</Event/View /Category[/Zoom/Language] /OCGs[{group}]>>]>>"
        "/Configs[<</Name(c) /BaseState/OFF>>]>> /OpenAction[0/Fit]"
        f"/Names<</EmbeddedFiles<</Names[(<1>a) {spec}]>> /Dests<</Names[(there) [0/Fit]]>>>>"
        "/Collection<</Schema<</k<</Subtype/N>>>> /Sort<</S/k /A false>> /Folders<</Child<</ID 1 /Name(f)>>>>>>"
    )
    return pdf.to_bytes()


EVERYTHING = everything()
CONTAINERS = pikepdf.Dictionary, pikepdf.Array, pikepdf.Stream
SCALARS = (
    *(
        "true",
        "false",
        "0",
        "-1",
        "1",
        "7",
        "2147483648",
        "9223372036854775807",
        "0.5",
        "-0.001",
        "9" * 40 + ".0",
    ),
    *(
        "0.00000000000000000001",
        "()",
        "(text)",
        "<feff00>",
        "<00ff1b>",
        "(//a/..)",
        "(http://[)",
        "/",
        "/#ff",
        "/S",
    ),
    *(
        "/MR",
        "/SR",
        "/MCS",
        "/Form",
        "/Image",
        "/OFF",
        "/LZWDecode",
        "/Crypt",
        "[]",
        "[null]",
        "[0 0 0 0]",
        "<<>>",
    ),
)
values = st.recursive(
    st.sampled_from(SCALARS),
    lambda inner: (
        st.lists(inner, max_size=6).map(lambda items: f"[{' '.join(items)}]")
        | st.tuples(st.sampled_from("SDVTFCR"), inner).map(lambda pair: "<</{} {}>>".format(*pair))
    ),
    max_leaves=6,
)


def slots(pdf):
    found, stack = [], [each for each in pdf.objects if isinstance(each, CONTAINERS)]
    while stack:
        owner = stack.pop()
        keys = (
            range(len(owner)) if isinstance(owner, pikepdf.Array) else sorted(set(owner.keys()) - {"/Length"})
        )
        found += ((owner, key) for key in keys)
        stack += (
            owner[key] for key in keys if isinstance(owner[key], CONTAINERS) and not owner[key].is_indirect
        )
    return found


def exercise(source, strict):
    clock = ManualClock()
    host = RecordingHost(FakePlayer(), clock=clock)
    policy = Policy(strict=strict, floating="allow", language="en", isolation="none")
    with host.open(source, policy=policy) as document:
        for media in document.media():
            for decision in (document.decide(media), document.decide(media, MACHINE)):
                assert decision.viable or decision.reasons
        document.files()
        for page in range(1, document.page_count + 1):
            document.view(page)
            for annotation in document.annotations(page):
                document.activate(annotation)
            document.layers.on_page(page)
            with contextlib.suppress(PdfMediaError):
                document.render_page(page, 0.05)
        clock.advance(30)
    assert "It raised" not in str(host.events)
    return len(host.events)


def test_the_undamaged_document_plays():
    assert exercise(EVERYTHING, strict=False) > 10


@given(st.randoms(use_true_random=False), st.lists(values | st.none() | st.integers(0), min_size=1, max_size=8))
def test_any_object_in_any_slot(random, replacements):
    """None removes an entry, and a number refers to another object, which makes cycles."""
    with pikepdf.open(io.BytesIO(EVERYTHING), inherit_page_attributes=False) as pdf:
        objects = list(pdf.objects)
        for value in replacements:
            owner, key = random.choice(slots(pdf))
            if value is None:
                del owner[key]
            else:
                owner[key] = objects[value % len(objects)] if isinstance(value, int) else parsed(value)
        exercise(pdf, strict=random.random() < 0.3)


def parsed(text):
    value = pikepdf.Object.parse(f"[{text}]".encode()) if text != "/" else pikepdf.Array([0])
    return value if text.startswith("9" * 40) else value[0]


@given(st.lists(st.tuples(st.integers(0, len(EVERYTHING) - 1), st.binary(max_size=4)), min_size=1, max_size=6))
def test_damaged_bytes(edits):
    data = bytearray(EVERYTHING)
    for at, text in edits:
        data[at : at + max(len(text), 1)] = text
    try:
        exercise(bytes(data), strict=False)
    except PdfMediaError as error:
        assert str(error).isprintable()
