"""What users stored with a release still opens whole, and their programs find its names.

Each release made its own folder in tests/data: a tiny pipeline trained on toy.conllu with a grammar
of its own, Docs from `default`, and `describe` of both. Never make these files again.
"""

import inspect
import json
import lzma
import pickle
import shutil
import sys
from functools import reduce
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import pytest
import spacy
from hr_depparse.components.extensions import register_extensions
from spacy.tokens import DocBin

DATA = Path(__file__).parent / "data"
RELEASES = ["0.1.0", "0.2.0"]
NAMES = json.loads((DATA / "saved-0.2.0" / "names.json").read_text("utf-8"))


def describe(doc):
    return {
        "text": doc.text,
        "words": [[t.text, t.lemma_, t.tag_, t.pos_, str(t.morph), t.head.i, t.dep_] for t in doc],
        "readings": [[repr(t._.readings), repr(t._.cg_trace), t._.cg_function] for t in doc],
        "spans": [[s.start, s.end, s.label_, s.id_] for group in doc.spans.values() for s in group],
        "trees": [[tree.heads for tree in sent._.best_trees(2)] for sent in doc.sents],
    }


def expected(release, kind):
    return json.loads((DATA / f"saved-{release}" / "expected.json").read_text("utf-8"))[kind]


def unpickle(name):
    return pickle.loads(lzma.decompress((DATA / "saved-0.2.0" / f"{name}.pickle.xz").read_bytes()))


def assert_gives(nlp, docs):
    assert [describe(nlp(doc["text"])) for doc in docs] == docs


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("saved_again", [False, True])
def test_a_saved_pipeline_gives_what_it_gave(tmp_path, release, saved_again):
    shutil.unpack_archive(DATA / f"saved-{release}" / "pipeline.zip", tmp_path)
    if saved_again:
        spacy.load(tmp_path).to_disk(tmp_path)
    assert_gives(spacy.load(tmp_path), expected(release, "pipeline"))


@pytest.mark.parametrize("release", RELEASES)
def test_saved_docs_have_all_their_values(release):
    register_extensions()
    stored = DocBin().from_disk(DATA / f"saved-{release}" / "docs.spacy")
    docs = stored.get_docs(spacy.blank("hr").vocab)
    assert list(map(describe, docs)) == expected(release, "docs")


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the pickle holds Python 3.11 code")
def test_a_pickled_pipeline_gives_what_it_gave_and_can_be_saved(tmp_path):
    nlp = unpickle("pipeline")
    nlp.initialize()  # as a program does for a pipe that it adds
    assert_gives(nlp, expected("0.2.0", "pipeline"))
    nlp.to_disk(tmp_path)
    assert_gives(spacy.load(tmp_path), expected("0.2.0", "pipeline"))


def test_a_pickled_doc_has_all_its_values():
    register_extensions()
    doc = unpickle("doc")
    assert describe(doc) == expected("0.2.0", "docs")[0]
    assert [chunk.text for chunk in doc.noun_chunks][0] == "Susjed"


@pytest.mark.parametrize("module", NAMES)
def test_the_names_and_arguments_of_a_release_are_still_there(module):
    if module.endswith(".adapters") and not find_spec("torch"):
        pytest.skip("needs the trf extra")
    for name, arguments in NAMES[module].items():
        found = reduce(getattr, name.split("."), import_module(module))
        if arguments is not None:
            parameters = inspect.signature(found).parameters.values()
            named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
            assert [p.name for p in named if p.name in arguments] == arguments, name
            assert all(p.name in arguments or p.default is not p.empty for p in named), name
