import io
import zipfile

import pytest

from hr_depparse.formats.markup import xml_parser
from hr_depparse.text.decoding import InputError

TEI = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE TEI SYSTEM "tei.dtd" [<!ENTITY grad "Senj"> <!-- ] -->]>
<TEI xmlns="http://www.tei-c.org/ns/1.0" xml:id="HRV1" xml:lang="hr">
<teiHeader><fileDesc>
  <titleStmt><title>Bura</title><author><forename>Ana</forename><surname>Anić</surname></author>
    <author>Ivo Ivić</author></titleStmt>
  <publicationStmt><p>Slobodno.</p><date when="2020"/></publicationStmt>
  <sourceDesc><bibl><title>Drugo</title><date>1890</date></bibl></sourceDesc>
</fileDesc></teiHeader>
<text><front><p>Naslovnica</p></front><body><div type="chapter"><head>I.</head>
<p><hi>B</hi>ura pu<pb n="2"/><fw>Bura 2</fw>še<note>Vjetar.<p>Jak.</p></note> kroz
   &grad;<ref target="#n1">1</ref> i <choice> <sic>mroe</sic> <corr>more</corr> </choice>, o-
   <lb break="no"/>pet&hellip;</p>
<lg><l>Prvi stih</l><l>drugi stih</l></lg>
<u><seg><s><w join="right">Da</w>
  <pc>.</pc></s><s><w>Ne</w></s></seg><kinesic><desc>Smijeh</desc></kinesic></u>
</div></body></text></TEI>"""
META = {"title": "Bura", "author": "Ana Anić; Ivo Ivić", "date": "1890", "publication_date": "2020"}


def test_tei(read):
    ((text, meta),) = read("a.txt", TEI)
    assert meta == {"id": "HRV1", "lang": "hr"} | META
    assert text.split("\n\n") == [
        *("I.", "Bura puše kroz Senj i more, opet…", "Vjetar.", "Jak."),
        *("Prvi stih\ndrugi stih", "Da. Ne"),
    ]


def test_each_text_of_a_tei_corpus_is_a_document(read):
    one = TEI[TEI.index("<TEI") :].replace("&grad;", "")
    header = "<teiHeader><titleStmt><title>Zbirka</title></titleStmt></teiHeader>"
    found = read("a.xml", f"<teiCorpus>{header}{one}{one.replace('HRV1', 'HRV2')}</teiCorpus>")
    assert [(meta["id"], meta["title"]) for _, meta in found] == [
        ("HRV1", "Bura"),
        ("HRV2", "Bura"),
    ]


@pytest.mark.parametrize("block_size", [1, 1 << 16])
def test_documents_with_no_root(read, monkeypatch, block_size):
    monkeypatch.setattr(xml_parser, "BLOCK_BYTES", block_size)
    corpus = (
        '<doc id="a" url="?a=1&b=2">\nNaslov\n\nA & B, 1 < 2.\nDrugi red.\n</doc>\n'
        '<doc id="b"></doc>\n<?xml version="1.0"?>\n'
        "<doc><p>Pr<x>v</x>i.</p><p><![CDATA[a & <b>]]></p><date>2020</date></doc>"
    )
    assert read("wiki_00", corpus) == [
        ("Naslov\n\nA & B, 1 < 2.\nDrugi red.", {"id": "a", "url": "?a=1&b=2"}),
        ("", {"id": "b"}),
        ("Prvi.\n\na & <b>", {"id": "3", "date": "2020"}),
    ]


def test_elements_that_nobody_has_heard_of(read):
    one = '<vijest id="{}"><naslov>Bura</naslov><tijelo><ime>An</ime>a spava.</tijelo></vijest>'
    assert read("a.xml", f'<arhiv izvor="x">{one.format(7)}{one.format(8)}</arhiv>') == [
        ("Bura\n\nAna spava.", {"id": name, "izvor": "x"}) for name in "78"
    ]


@pytest.mark.parametrize("declared", ["windows-1250", "ISO-8859-2", "UTF-8"])
@pytest.mark.parametrize("is_resaved", [False, True])
def test_a_declared_encoding(blocks, declared, is_resaved):
    text = f'<?xml version="1.0" encoding="{declared}"?><a>Šećer i žito</a>'
    assert blocks("a.xml", text.encode("utf-8" if is_resaved else declared)) == ["Šećer i žito"]


@pytest.mark.parametrize(("text", "encoding"), [("Čaša i ćup", "cp1250"), ("à côté", "latin-1")])
def test_latin_1_is_believed_unless_the_text_is_croatian(blocks, text, encoding):
    assert blocks("a.html", f"<meta charset=iso-8859-1><p>{text}".encode(encoding)) == [text]


def laughs(leaf, place):
    entities = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(9))
    return f'<!DOCTYPE a [<!ENTITY e0 "{leaf}">{entities}]>' + place.format("&e9;")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (laughs("ha ", "<a>{}</a>"), "entities expand"),
        (laughs("", "<a>{}</a>"), "entities expand"),
        (laughs("ha", '<a b="{}"/>'), "entities expand"),
        (f'<!DOCTYPE a [<!ENTITY e "{"ha " * 9000}">]><a>{"&e;" * 9000}</a>', "entities expand"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>', "nothing is fetched"),
        ("<a>\n&nepoznat;</a>", "line 2: the entity &nepoznat;"),
        ("<a>\n\n<b></a>", "line 3: this is not sound XML: mismatched tag"),
        ("<a><p>Da", "ends inside <p>"),
        ("<a>" * 3000, "nested"),
        ('<w:wordDocument xmlns:w="http://schemas.microsoft.com/office/word"/>', "Save it as"),
    ],
    ids=range(10),
)
def test_xml_that_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read("a.xml", content)


@pytest.mark.parametrize(
    ("name", "content", "text"),
    [
        ("a.xml", "<doc>Dana <date>5. svibnja</date> dođe.</doc>", "Dana 5. svibnja dođe."),
        ("a.xml", "<doc><s><w>Ana</w><w>spava</w><c>.</c></s></doc>", "Ana spava."),
        ("a.xml", "<!-- a -->" * 3000 + "Da.", "Da."),
        ("a.html", "<a href=a>Vijesti</a><a href=b>Sport</a>", "Vijesti Sport"),
        ("a.md", "---\nAna spava.\n\n---\n", "Ana spava."),
        ("a.md", "1990. godine je otišla.", "1990. godine je otišla."),
        ("a.xml", "<doc><p><ime>Ana</ime> <x>Anić</x> spava.</p></doc>", "Ana Anić spava."),
        ("a.xml", "<doc><s><t>Ana</t><t>spava</t></s></doc>", "Ana spava"),
        ("a.xml", "<doc><p>Naredba <code>ls</code> radi.</p></doc>", "Naredba ls radi."),
        ("a.html", "<head><title>A</title><main>Da.</main>", "Da."),
        ("a.html", "<a href=#g>1990</a>. (<a href=#a>5</a>-<a href=#b>7</a>)", "1990. (5-7)"),
        ("a.html", "Da<sup><a href=b.html#1>1</a></sup>. <a href=#2><sup>2</sup></a>", "Da."),
    ],
    ids=range(12),
)
def test_no_word_is_lost_or_joined(blocks, name, content, text):
    assert blocks(name, content) == [text]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<p>Bura<lb/>\n<pb/><fw>2</fw><lb/>puše.</p>", ["Bura\npuše."]),
        ("<p>pri-\n<pb/>\nča</p>", ["pri-\nča"]),
        ("<p>reče<l>prvi<lb/></l><l>drugi</l></p>", ["reče\nprvi\ndrugi"]),
        ("<sp><stage>Ulazi</stage><l>Da</l></sp>", ["Ulazi", "Da"]),
        ("<p>" + "<app><rdg>a</rdg><rdg>b</rdg></app> " * 2 + "</p>", ["a a"]),
        ("<p><app><lem>a</lem><rdg>b</rdg></app></p>", ["a"]),
        ("<p><choice><seg>a</seg><seg>b</seg></choice></p>", ["a"]),
    ],
    ids=range(7),
)
def test_lines_and_alternatives_in_tei(blocks, body, expected):
    assert blocks("a.xml", f"<TEI><text><body>{body}</body></text></TEI>") == expected


def test_the_items_of_a_list_are_no_documents(read):
    assert len(read("a.xml", "<a><p>Da:</p><list><item>b</item><item>c</item></list></a>")) == 1


def test_what_markup_leaves_unread_is_warned_of(read):
    read("a.html", "<h1>Pjesma</h1><pre>Bura puše kroz grad.</pre>", warning="marked as code")
    read("a.md", "# Priča\n\n\tBura puše kroz grad.", warning="marked as code")
    read("a.xml", "<a><b>Da.</b></a>", warning="choose nothing", text_field="b")
    read("a.docx", docx(f"<w:p>{run('Da.')}</w:p><w:altChunk/>"), warning="embeds another file")


def test_markup_with_no_text_is_warned_of(read):
    read("a.xml", '<rows><row body="Da."/></rows>', warning="no text outside its markup")


def test_html(read):
    page = """<!DOCTYPE html><title>Bura</title><meta name=author content="Ana"><style>p{}</style>
    <script>a("<p>Ne.")</script><h1>Naslov</h1><p><b>B</b>ura&nbsp;pu&scaron;e<a href="#n">[1]</a>
    i <code>ls</code> radi.<p hidden>Ne.<pre>x = 1</pre><!-- Ne. --><ul><li>kruh<li>sir</ul>
    <table><tr><td>a<td>b</table>prvi<br>drugi<div style="display: none">Ne.</div>"""
    ((text, meta),) = read("stranica", page)
    assert meta == {"id": "stranica", "title": "Bura", "author": "Ana"}
    expected = ["Naslov", "Bura\xa0puše i ls radi.", "kruh", "sir", "a", "b", "prvi\ndrugi"]
    assert text.split("\n\n") == expected


def test_unclosed_elements_lose_no_text(blocks):
    assert blocks("a.html", "<div><font>Da." * 400) == ["Da."] * 400


def test_markdown(read):
    lines = [
        *("---", "title: Bura", "tags: [a, b]", "---", "# Naslov {#n}", "**B**ura[^1] puše"),
        *("[jako](http://x.hr) ![slika](a.png).", "", "```", "x = 1", "```", "- kruh", "- sir", ""),
        *("| a | b |", "|--|--|", "", "[^1]: Vjetar."),
    ]
    ((text, meta),) = read("a.md", "\r\n".join(lines))
    assert meta == {"id": "a.md", "title": "Bura", "tags": "a; b"}
    assert text.split("\n\n") == ["Naslov", "Bura puše jako .", "kruh", "sir", "a", "b", "Vjetar."]


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content, zipfile.ZIP_STORED if name == "mimetype" else None)
    return data.getvalue()


def docx(body, **others):
    parts = {"document": body, **others}.items()
    return zipped({f"word/{k}.xml": f'<w:{k} xmlns:w="w">{v}</w:{k}>' for k, v in parts})


def run(text, before=""):
    return f"<w:r>{before}<w:t>{text}</w:t></w:r>"


def test_word_with_changes_fields_and_notes(blocks):
    box = f"<w:txbxContent><w:p>{run('Okvir.')}</w:p></w:txbxContent>"
    body = (
        f"<w:p>{run('Bu')}<w:ins>{run('ra')}</w:ins><w:del><w:r><w:delText>x</w:delText></w:r></w:del>"
        f"<w:r><w:instrText>PAGE</w:instrText>{box}<mc:Fallback>{box}</mc:Fallback></w:r>"
        f"{run('tajna', '<w:rPr><w:vanish/></w:rPr>')}{run('puše.', '<w:tab/>')}</w:p>"
    )
    data = docx(body, footnotes=f"<w:p>{run('Vjetar.')}</w:p>", header1=f"<w:p>{run('Ne.')}</w:p>")
    assert blocks("bez-imena", data) == ["Bura puše.", "Okvir.", "Vjetar."]


@pytest.mark.parametrize(
    ("properties", "more", "expected"),
    [
        ("<w:rPr><w:del/></w:rPr>", "", ["Bura"]),
        ('<w:framePr w:dropCap="drop"/>', "", ["Bura"]),
        ('<w:pPrChange><w:pPr><w:pStyle w:val="Code"/></w:pPr></w:pPrChange>', "", ["B", "ura"]),
        ("", run("e", "<w:rPr><w:rPrChange><w:vanish/></w:rPrChange></w:rPr>"), ["Be", "ura"]),
        ("", run("7", "<w:rPr><w:webHidden/></w:rPr>"), ["B", "ura"]),
        ("", '<w:r><w16se:symEx w16se:char="1F60A"/></w:r>', ["B😊", "ura"]),
        ("", run("e", "<w:ptab/>"), ["B e", "ura"]),
    ],
    ids=range(7),
)
def test_paragraphs_as_word_shows_them(blocks, properties, more, expected):
    body = f"<w:p><w:pPr>{properties}</w:pPr>{run('B')}{more}</w:p><w:p>{run('ura')}</w:p>"
    assert blocks("a.docx", docx(body)) == expected


def test_word_on_the_web_has_another_name_for_the_body(blocks):
    assert blocks("a.docx", zipped({"word/document2.xml": f"<p>{run('Da.')}</p>"})) == ["Da."]


def test_libreoffice_with_fields_shapes_and_a_password(blocks):
    content = """<document-content><automatic-styles><style:style style:name="T1">
        <style:text-properties text:display="none"/></style:style></automatic-styles>
        <text:user-index-source><text:index-title-template>Ne</text:index-title-template>
        </text:user-index-source><text:h><text:number>1</text:number>Uvod</text:h>
        <text:p>Knjiga <text:title>Bura</text:title> <draw:rect><svg:title>Ne</svg:title>
        <text:p>Oblik.</text:p></draw:rect>je<text:span text:style-name="T1"> ne</text:span>
        nova.</text:p></document-content>"""
    parts = {"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": content}
    assert blocks("a", zipped(parts)) == ["Uvod", "Knjiga Bura je nova.", "Oblik."]
    with pytest.raises(InputError, match="a has a password"):
        blocks("a", zipped(parts | {"META-INF/manifest.xml": "<manifest:encryption-data/>"}))


def test_a_zip_bomb_and_a_cut_document_are_refused(read):
    with pytest.raises(InputError, match="a.docx unpacks to more than 250 times"):
        read("a.docx", docx(" " * 20_000_000))
    with pytest.raises(InputError, match="a.docx is no .docx file, or a damaged one"):
        read("a.docx", docx("")[:-30])
