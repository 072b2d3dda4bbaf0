import csv
import io
import json
import warnings
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import hr_depparse
from hr_depparse.limits import InputWarning
from hr_depparse.text import decoding
from hr_depparse.text.decoding import InputError

RECORDS = [("a", 'Čita; "piše",\ni spava.', "Ana"), ("b", "", "Ivo"), ("c", "Da.", "")]
EXPECTED = [(text, {"id": name, "autor": author}) for name, text, author in RECORDS]
shared_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
texts = st.text('ač ",;\t\r\n|\\😀', max_size=12)


def table(rows, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_separators_and_encodings(read, separator, encoding):
    text = table([("ID", " Text", "autor"), *RECORDS], delimiter=separator)
    assert read("a.csv", text.encode(encoding)) == EXPECTED


@shared_folder
@given(st.lists(st.tuples(texts, texts), min_size=1), st.sampled_from(",;\t|"))
def test_any_table_comes_back(read, rows, separator):
    numbered = [(i, *row) for i, row in enumerate(rows)]
    content = table([("id", "text", "x"), *numbered], delimiter=separator)
    with warnings.catch_warnings():  # a cell's lines may look like rows
        Path("a.csv").write_bytes(content.encode())
        warnings.simplefilter("error", InputWarning)
        warnings.filterwarnings("ignore", ".*each look like a row")
        found = list(hr_depparse.read("a.csv"))
    assert found == [(text, {"id": str(i), "x": other}) for i, text, other in numbered]


def test_an_empty_text_shifts_no_number(read):
    for content in ("text\nDa, da.\n\nNe.\n\n", "text,x\nDa.,1\n,\n\nNe.,3\n"):
        assert read("a.csv", content)[-1][1]["id"] == "3"


def test_a_table_that_a_spreadsheet_or_a_script_saved(read):
    assert read("a.csv", "sep=;\nid;text;\n7;Da, da.;\n") == [("Da, da.", {"id": "7"})]
    found = read("a.csv", "Izvoz;\n\nid;text\n7;Da.\n", warning="header is taken to be line 3")
    assert found == [("Da.", {"id": "7"})]
    found = read("a.tsv", 'id\ttext\n1\t"Da" reče.\n2\t"Ne\n3\tMožda.\n')
    assert [text for text, _ in found] == ['"Da" reče.', '"Ne', "Možda."]


@pytest.mark.parametrize("layout", ["lines", "array", "indented", "wrapped"])
def test_json(read, layout):
    records = [dict(zip(("id", "text", "autor"), record)) for record in RECORDS]
    content = {
        "lines": "\r\n\r\n".join(map(json.dumps, records)),
        "array": json.dumps(records),
        "indented": json.dumps(records, indent=2),
        "wrapped": json.dumps({"count": 3, "data": records}),
    }
    assert read("bez-imena", content[layout]) == EXPECTED


@shared_folder
@given(st.lists(st.tuples(texts, st.none() | st.booleans() | st.integers()), min_size=1))
def test_json_in_pieces(read, monkeypatch, rows):
    monkeypatch.setattr(decoding, "BLOCK_BYTES", 7)
    content = json.dumps([{"text": text, "x": [other]} for text, other in rows])
    found = read("a.json", content, input_format="jsonl")
    assert [(text, *meta["x"]) for text, meta in found] == rows


def test_fields_by_name(read):
    line = r'{"id": 1, "t": {"hr": "Da \ud83d", "en": "Yes"}, "url": "u", "n": NaN}'
    assert read("a.jsonl", line, text_field="t.hr", id_field="url") == [
        ("Da \ufffd", {"id": "u", "meta_id": 1, "n": None, "t.en": "Yes"})
    ]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        (
            "a.csv",
            "broj;komentar\n1;Da.",
            "no field 'text'. Give --text-field .*'broj', 'komentar'",
        ),
        ("a.csv", "vrsta,sadržaj\ntext,Da.", "no field 'text'"),
        ("a.jsonl", '{"body": "Da."}', "no field 'text'.*'body'"),
        ("a.csv", "id,text\n1,Da.\n2,Da, ali.", "line 3: the row has 3 cells"),
        ("a.csv", 'id,text\n1,"Da.\n2,Ne.', "line 2: the quotes"),
        ("a.jsonl", '{"text": "Da."}\n{"text": Ne}\n{"text": "Da."}', "line 2: this is not sound"),
        ("a.json", '[{"text": "Da."},\n{"text": "Ne."}', "line 2: .*the array's end"),
        ("a.jsonl", '{"text": ["Da."]}', "holds a list"),
        ("a.json", "[1, 2]", "must be an object"),
        ("a.jsonl", '{"text": ' + "[" * 100_000, "too deep"),
    ],
    ids=range(10),
)
def test_what_is_refused(read, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(name, content)


def test_a_table_saved_as_text_is_known_by_its_field(read):
    content = "broj\tkomentar\r\n1\tDa.\r\n".encode("utf-16")
    assert read("a.txt", content, text_field="komentar") == [("Da.", {"id": "1", "broj": "1"})]
    assert read("a.txt", "Da.", text_field="komentar") == [("Da.", {"id": "a.txt"})]


def test_a_question_as_the_name_of_a_column(read):
    content = 'id;"Što, molim, mislite\no buri?"\n1;Jaka je.\n'
    assert (
        read("a.csv", content, text_field="s\u030cto, molim, mislite o buri?")[0][0] == "Jaka je."
    )
    with pytest.raises(InputError, match="fields: 'id', 'Što, molim, mislite o buri.'"):
        read("a.csv", content)


def test_the_pages_of_an_api(read):
    def page(*texts):
        items = [{"Snippet": {"text": text}} for text in texts]
        return json.dumps({"users": [{"name": "Ana"}], "items": items}) + "\n"

    found = read("a.json", page("Da.") + page() + page("Ne.", "Da."), text_field="snippet.text")
    assert [text for text, _ in found] == ["Da.", "Ne.", "Da."]
    with pytest.raises(InputError, match="fields: 'Snippet.text'"):
        read("a.json", page("Da.", "Ne."))


def test_what_is_warned_of(read):
    line = '{"body": "Živi u Senju.", "names": [{"text": "Senju"}]}'
    read("a.jsonl", line, warning="taken from its list 'names'")
    read("a.tsv", 'id\ttext\n1\t"Ne\n2\tEkran 5"\n', warning="line 2: quotes make one row of 2")
    read("a.jsonl", '{"body": "Ne."}\n{"text": "Da."}', warning="line 1: the record has no field")
    read("a.csv", "id,text\n1,Da\nili ne.\n", warning="line 3: the row has 1 cells")
    read("a.csv", "id,text\n1,<p>Da.</p>\n", warning="has tags")
