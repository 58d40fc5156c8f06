"""A small portfolio with folders, fields, a related file and an external one."""

from pdfmedia.testing import PdfBuilder


def portfolio(video=b"Not video"):
    pdf = PdfBuilder()
    talk = pdf.add(
        f"<</Type/Filespec /F(opening.mp4) /EF<</F {pdf.stream(video, f'/Params<</Size {len(video)}>>')}>>"
        "/Desc(<b>Day</b> one\\033) /CI<</room<</P(Hall ) /D(B)>> /date(D:20210304) /secret(x)>>>>"
    )
    related = f"/RF<</F[(notes.idx) {pdf.stream(b'index')}]>>"
    notes = pdf.add(f"<</Type/Filespec /F(../notes.txt) /EF<</F {pdf.stream(b'notes')}>> {related}>>")
    pdf.annotation("/Subtype/Link /A<</S/GoToR /F(extra.pdf)>>")
    pdf.catalog = (
        f"/Names<</EmbeddedFiles<</Names[(<2>a) {talk} (b) {notes}]>>>> /Collection<<"
        "/Schema<</room<</Subtype/S /N(Room) /O 1>> /date<</Subtype/D /N(Given) /O 2>> /secret<</V false>>>>"
        "/Folders<</ID 0 /Name(root) /Child<</ID 1 /Name(Talks) /Child<</ID 2 /Name(2021)>>>>>>>>"
    )
    return pdf
