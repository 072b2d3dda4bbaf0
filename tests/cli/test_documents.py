"""Documents through `parse`: every input format, every output format, ids, metadata and offsets."""

import bz2
import csv
import gzip
import io
import json
import lzma
import re
from pathlib import Path
from xml.etree import ElementTree

import conllu
import pytest
import spacy
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from spacy.language import Language
from spacy.tokens import Span

import hr_depparse
from hr_depparse.cli import batches, pipeline
from hr_depparse.formats import passages
from hr_depparse.formats.registry import writer_names
from hr_depparse.tokenization.forms import written_form

DOCUMENTS = Path(__file__).parents[1] / "data" / "documents"
ODD = '=1+1 <b a="&">,\n;|'
RECORDS = [
    {"id": ODD, "text": "Ana Anić kaže da je stigla. @ivo <3 & -5\n\nDa.", ODD: ODD, "form": 7},
    {"id": "empty", "text": ""},
    {"text": "Ivo spava.", "new": [1]},
]


@Language.component("capital_names")
def capital_names(doc):
    found = re.finditer("Ana Anić|Ivo", doc.text)
    spans = (doc.char_span(*name.span()) for name in found)
    doc.spans["entities"] = [Span(doc, span.start, span.end, "PER") for span in spans]
    return doc


@pytest.fixture
def parse(command, nlp, monkeypatch):
    """With the bundled pipeline and no warning."""
    monkeypatch.setattr(pipeline, "load_pipeline", lambda model: nlp)

    def run(*args):
        out, err = command("parse", *args)
        assert err == ""
        return out

    return run


@pytest.fixture
def records(parse, command, nlp, monkeypatch):
    """The output for RECORDS, with entities."""
    run = pipeline._run
    monkeypatch.setattr(pipeline, "_run", lambda *args: list(map(capital_names, run(*args))))
    Path("a.jsonl").write_text("\n".join(map(json.dumps, RECORDS)))
    return lambda *args: parse("a.jsonl", "--format", *args)


def analysis(output):
    return [line for line in output.splitlines() if not line.startswith(("# newdoc", "# meta::"))]


@pytest.mark.parametrize("name", sorted(path.name for path in DOCUMENTS.glob("*.*")))
def test_what_real_programs_saved_gets_the_analysis_of_plain_text(parse, name):
    expected = analysis(parse(DOCUMENTS / "plain.txt"))
    assert analysis(parse(DOCUMENTS / name)) == expected
    Path("unnamed").write_bytes(gzip.compress((DOCUMENTS / name).read_bytes()))
    if not name.endswith(".md"):
        assert analysis(parse("unnamed")) == expected


@pytest.mark.parametrize("name", ["plain.txt", "writer.txt", "writer.pdf", "calc.csv"])
def test_python_reads_what_the_command_does(parse, nlp, name):
    written = map(json.loads, parse(DOCUMENTS / name, "--format", "jsonl").splitlines())
    docs = nlp.pipe(hr_depparse.read(DOCUMENTS / name), as_tuples=True)
    for record, (doc, meta) in zip(written, docs, strict=True):
        assert (record["text"], {"id": record["id"]} | record["meta"]) == (doc.text, meta)
        assert [s["words"][0]["start"] for s in record["sentences"]] == [
            sentence.start_char for sentence in doc.sents
        ]


def test_conllu(records, validate):
    output = records("conllu", "--offsets")
    validate(output)
    first, *_, last = conllu.parse(output)
    assert first.metadata["newdoc id"] == " ".join(ODD.split())
    assert (first.metadata["meta::form"], last.metadata["newdoc id"]) == ("7", "3")
    assert [word["misc"].get("NER") for word in first[:3]] == ["B-PER", "I-PER", None]
    assert first[1]["misc"]["TokenRange"] == "4:8"


def test_json_and_json_lines(records):
    first, empty, last = documents = list(map(json.loads, records("jsonl").splitlines()))
    assert [d["text"] for d in documents] == [record["text"] for record in RECORDS]
    assert (first["id"], first["meta"], empty["sentences"]) == (ODD, {ODD: ODD, "form": 7}, [])
    assert first["sentences"][0]["entities"] == [{"label": "PER", "words": [1, 2]}]
    assert json.loads(records("json")) == [
        sentence | {"doc_id": d["id"], "meta": d["meta"]}
        for d in documents
        for sentence in d["sentences"]
    ]


def test_vertical_is_sound_xml_and_reads_back(records, parse):
    output = records("vertical")
    first, empty, last = ElementTree.fromstring(f"<r>{output}</r>")
    assert first.get("id") == " ".join(ODD.split()) and len(first) == 2 and len(empty) == 0
    assert [clause.get("function") for clause in first[0][0]] == ["main", "object", "main"]
    name = first.find("p/s/clause/name")
    assert (name.get("type"), name.text.split("\n")[2].split("\t")[0]) == ("PER", "Anić")
    Path("a.vert").write_text(output, "utf-8")

    def skeleton(text):
        return re.findall(r"(?m)^# (?:new|text|sent_id).*|^\d+\t[^\t]*", text)

    assert skeleton(parse("a.vert")) == skeleton(records("conllu"))


def test_csv_has_no_formula(records):
    rows = list(csv.DictReader(io.StringIO(records("csv").removeprefix("\ufeff"), newline="")))
    assert not [cell for row in rows for cell in [*row, *row.values()] if re.match("[=+@-].", cell)]
    assert (rows[0]["doc_id"], rows[0][f"'{ODD}"], rows[0]["meta_form"]) == (
        f"'{ODD}",
        f"'{ODD}",
        "7",
    )
    assert [rows[1][key] for key in ("form", "entity", "start", "end")] == [
        "Anić",
        "I-PER",
        "4",
        "8",
    ]
    assert rows[4]["clause_function"] == "object" and "'@ivo" in [row["form"] for row in rows]
    assert (rows[-1]["doc_id"], json.loads(rows[-1]["other_meta"])) == ("3", {"new": [1]})


@pytest.mark.parametrize(
    ("output_format", "marks"),
    [
        ("table", ["== empty\n", "   form: 7\n", " I-PER ", " object "]),
        ("cg", ['<doc id="empty">\n', '"<Anić>" <NER:I-PER>\n']),
        ("html", ['">3</h2>', ">form = 7<", "<mark>PER</mark>", "SUB object"]),
    ],
)
def test_the_outputs_for_people_and_for_grammars(records, output_format, marks):
    output = records(output_format)
    assert [mark for mark in marks if mark not in output] == []
    if output_format != "table":  # the only one with no markup of its own
        assert "<b a" not in output


def test_a_fused_word_in_each_format(parse, validate):
    def written(*args):
        return parse("--text", "Ja  neznam, jel?", "--offsets", "--format", *args)

    validate(written("conllu"))
    rows = [line.split("\t") for line in written("conllu").splitlines() if "\t" in line]
    assert [row[:2] for row in rows[1:4]] == [["2-3", "neznam"], ["2", "ne"], ["3", "znam"]]
    assert rows[1][9] == "SpaceAfter=No|TokenRange=4:10" and "CorrectForm=li" in rows[7][9]
    (sentence,) = json.loads(written("json"))
    assert [(word["start"], word["end"]) for word in sentence["words"][1:3]] == [(4, 6), (6, 10)]
    assert sentence["multiword_tokens"][0]["words"] == [2, 3]
    assert re.search(r"\nne\t.*\n<g/>\nznam\t.*\n<g/>\n", written("vertical"))
    assert '"znam","znati"' in written("csv") and "Ja neznam, jel?" in written("table")
    assert 'part of <i lang="hr">neznam' in written("html")


def test_another_pipelines_entities(command):
    nlp = spacy.blank("hr")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "GRAD", "pattern": "Split"}])
    nlp.to_disk("own")
    assert "\tNER=B-GRAD\n" in command("parse", "--text", "u\n Split", "--model", "own")[0]


@pytest.mark.parametrize("output_format", writer_names())
def test_no_input_and_two_jobs(command, quick_model, make_text, monkeypatch, output_format):
    def parse(*args):
        return command("parse", *args, "--model", quick_model, "--format", output_format)[0]

    Path("none.jsonl").touch()
    empty = {"json": r"\[\]\n", "csv": "\ufeffdoc_id,.*\n", "html": r"(?s).*\"></main>.*</html>\n"}
    assert re.fullmatch(empty.get(output_format, ""), parse("none.jsonl"))
    if output_format in ("jsonl", "csv"):
        monkeypatch.setattr(batches, "BATCH_CHARACTERS", 500)
        Path("a.txt").write_bytes(make_text(9).replace("\n", "\t\r\n").encode())
        assert parse("a.txt", "a.txt") == parse("a.txt", "a.txt", "--jobs", 2)


@pytest.mark.parametrize(
    ("name", "unpack", "start"),
    [
        ("x.jsonl", bytes, b'{"id": null'),
        ("x.conllu.gz", gzip.decompress, b"# newpar"),
        ("x.VERT.bz2", bz2.decompress, b"<doc>"),
        ("x.csv.xz", lzma.decompress, "\ufeffdoc_id,".encode()),
    ],
)
def test_the_output_is_what_its_name_says(parse, name, unpack, start):
    parse("--text", "Da.", "-o", name)
    assert unpack(Path(name).read_bytes()).startswith(start)


PIECES = ["Ana", "c\u030cita", "tj.", "😀", ".", "„", "pri-\r\nča", "\x1b[31m", "\0", "\xad", "ǆ"]
BLANKS = [" ", "  ", "\t", "\r\n", "\n", "\r", "\r\n\r\n", "\n \n\n", "\xa0", "\f"]
UNESCAPED = {"s": " ", "t": "\t", "r": "\r", "n": "\n", "p": "|", "\\": "\\"}


def unescape(value):
    return re.sub(r"\\(u....|.)", lambda m: UNESCAPED.get(m[1]) or chr(int(m[1][1:], 16)), value)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(
    st.lists(st.sampled_from(PIECES + BLANKS), max_size=40).map("".join),
    st.sampled_from(["text", "paragraphs", "lines", "tokens"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_offsets_lead_to_each_words_own_text(parse, monkeypatch, source, input_format, encoding):
    assume(encoding != "utf-16" or source[:1] != "\0")  # those bytes are the mark of UTF-32
    monkeypatch.setattr(passages, "LONGEST_PASSAGE", 30)
    source = f"{source} {'kraj ' * 40}" if source.count("\0") > 1 else source
    Path("a.txt").write_bytes(source.encode(encoding))
    options = "a.txt", "--input-format", input_format, "--encoding", encoding, "--offsets"
    record = json.loads(parse(*options, "--format", "jsonl"))
    shown = re.sub(r"\x1b\[31m", "\x1b" * 5, source)
    assert record["text"] == shown
    words = [word for sentence in record["sentences"] for word in sentence["words"]]
    for word, following in zip(words, [*words[1:], None]):
        own, misc = shown[word["start"] : word["end"]], word["misc"]
        assert written_form(own) == word["form"] and own == own.strip(" \t\r\n\0\x1b")
        if "TokenRange" in misc:  # else its multiword token has it
            assert misc["TokenRange"] == f"{word['start']}:{word['end']}"
            gap = shown[word["end"] : following and following["start"]]
            rest = following["misc"].get("SpacesBefore", "") if following else ""
            stated = unescape(misc.get("SpacesAfter", " ") + rest)
            assert "SpaceAfter" in misc or stated == (gap or " ")


CUES = [
    ("00:00:01,000", "00:00:02,500", "<i>Bura je</i>\npuhala"),
    ("00:00:02,600", "00:00:04,000", "cijelu noć. Tko zna?"),
    ("01:00:00,000", "01:00:01,000", "- Ja ne\n- Bilo je to\n2020"),
]


@pytest.mark.parametrize("kind", ["srt", "vtt"])
def test_subtitles(parse, kind):
    cues = [f"{i}\n{start} --> {end}\n{text}\n" for i, (start, end, text) in enumerate(CUES, 1)]
    text = "\n".join(cues)
    if kind == "vtt":
        text = "WEBVTT\n\n" + "\nNOTE Ne.\n\nime".join(cues).replace(",", ".")
    Path("a").write_bytes(text.replace("\n", "\r\n").encode("cp1250"))
    found = json.loads(parse("a", "--format", "json", "--encoding", "cp1250"))
    assert [(s["text"], s["start_time"], s["end_time"]) for s in found] == [
        ("Bura je puhala cijelu noć.", "00:00:01.000", "00:00:04.000"),
        ("Tko zna?", "00:00:02.600", "00:00:04.000"),
        ("- Ja ne", "01:00:00.000", "01:00:01.000"),
        ("- Bilo je to 2020", "01:00:00.000", "01:00:01.000"),
    ]


@pytest.mark.parametrize(
    ("content", "kept"),
    [
        ("# global.columns = ID FORM X:MWE\n1\tIvo\t1:A|b\n2\tspava\t*\n", r"X:MWE=1:A\pb"),
        (
            "1\tIvo\t_\tN\tN\t_\t2\tSb\t2\tSb\n2\tspava\t_\tV\tV\t_\t0\tP\t0\tP\n",
            "PHEAD=2|PDEPREL=Sb",
        ),
        ("<s>\nIvo\tIvo\tNp\nspava\tspavati\tVm\n</s>\n", "Column2=Ivo|Column3=Np"),
        ("Ivo\tB-osoba\nspava\tO\n", "NER=B-osoba"),
    ],
)
def test_files_with_other_columns(parse, validate, content, kept):
    Path("a").write_text(content)
    output = parse("a")
    validate(output)
    row = re.search(r"1\tIvo\tIvo\tPROPN\t.*\t2\tnsubj\t_\t(.*)\n", output)
    assert set(kept.split("|")) <= set(row[1].split("|"))
    (sentence,) = json.loads(parse("a", "--format", "json"))
    assert [(word["start"], word["end"]) for word in sentence["words"]] == [(0, 3), (4, 9)]


def test_a_vertical_file_with_no_sentences_gets_them(parse):
    Path("a.vert").write_text('<doc id="d">\nIvo\nspava\n<g/>\n.\nAna\tx\nradi\n<g/>\n.\n</doc>\n')
    first, second = conllu.parse(parse("a.vert"))
    assert (first.metadata["text"], second[0]["misc"]["Column2"]) == ("Ivo spava.", "x")


def test_many_trees_leave_in_small_pieces(parse, monkeypatch):
    text = "Ana kaže da je bura jučer ojačala."
    whole = parse("--text", text, "--k-best", 50)
    monkeypatch.setattr(pipeline, "_RESULT_BYTES", 2000)
    renderer = pipeline.Renderer(batches.Settings("default", k_best=50))
    sizes = [len(r.drafts) for r in renderer.stream(batches.Batch([passages.Passage(text)], []))]
    renderer.close()
    assert sum(sizes) == 51 and max(sizes) < 6 and parse("--text", text, "--k-best", 50) == whole
