"""Which version of a model is asked for, and why it fails, with a stand-in for transformers."""

import errno
import sys
from pathlib import Path
from unittest.mock import Mock

import numpy
import pytest

from hr_depparse.layers.hub import XLM_R_REVISION, fetch
from hr_depparse.layers.transformer import Transformer
from hr_depparse.layers.vector_cache import VectorCache

ROOT = Path(__file__).parents[2]
ABSENT = OSError("not in the cache")


@pytest.fixture
def load(monkeypatch):
    library = Mock()
    monkeypatch.setitem(sys.modules, "transformers", library)
    return library.AutoConfig.from_pretrained


@pytest.mark.parametrize(
    ("name", "given", "asked"),
    [
        ("FacebookAI/xlm-roberta-base", XLM_R_REVISION, XLM_R_REVISION),
        ("xlm-roberta-base", XLM_R_REVISION, XLM_R_REVISION),
        ("some/model", XLM_R_REVISION, None),
        ("some/model", "v1", "v1"),
    ],
)
def test_xlm_rs_commit_is_not_asked_of_another_model(load, name, given, asked):
    fetch("AutoConfig", name, given)
    assert load.call_args.kwargs.get("revision") == asked


def test_it_is_the_commit_that_the_configs_pin():
    for file in (ROOT / "project.yml", *ROOT.glob("configs/trf*.cfg")):
        assert XLM_R_REVISION in file.read_text("utf-8")


@pytest.mark.parametrize(
    ("errors", "cause"),
    [
        ([ABSENT, RuntimeError("timed out"), ABSENT], r"downloaded whole \(timed out\)"),
        ([ABSENT, RuntimeError("bad header"), RuntimeError("bad header")], "damaged or cut short"),
        ([ABSENT, OSError(errno.ENOSPC, "No space left")], "cache: No space left"),
        ([ABSENT, OSError("no route")], "connect to the network"),
    ],
)
def test_the_true_cause_is_named(load, errors, cause):
    load.side_effect = errors
    with pytest.raises(OSError, match=cause):
        fetch("AutoConfig", "some/model")


def test_the_vectors_of_two_revisions_are_kept_apart(tmp_path):
    def cached(revision, value):
        transformer = Transformer("some/model", [1], revision=revision)
        transformer.predict = lambda sentences: numpy.full((1, 1), value)
        return VectorCache(tmp_path / "cache", transformer).predict([["more"]]).item()

    assert [cached("v1", 1), cached("v2", 2), cached("v1", 3)] == [1, 2, 1]
    assert [cached(None, 4), cached(XLM_R_REVISION, 5)] == [4, 4]
