import os
import pickle
import shutil
import subprocess
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from threading import Thread

import numpy
import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.training.initialize import init_nlp
from spacy.util import load_config

import hr_depparse
from hr_depparse.layers.hub import fetch
from hr_depparse.layers.transformer import Transformer, split_windows
from hr_depparse.layers.vector_cache import VectorCache

ROOT = Path(__file__).parents[2]
TOY = str(ROOT / "tests" / "data" / "toy.conllu")
SENTENCES = [["Mačka", "lovi", "miša", "."], ["<s>", "\u4e00"], ["more"]]


@given(n=st.integers(1, 200), size=st.integers(4, 40))
def test_windows_count_each_piece_once(n, size):
    windows = list(split_windows(list(range(n)), list(range(n)), size))
    assert all(len(w.pieces) == len(w.words) <= size for w in windows)
    counted = [pair for w in windows for pair in zip(w.pieces, w.words) if pair[1] >= 0]
    assert counted == [(i, i) for i in range(n)]


@pytest.mark.trf
def test_a_word_is_the_mean_of_its_pieces(tiny_transformer):
    import torch
    import transformers

    tokenizer = transformers.AutoTokenizer.from_pretrained(tiny_transformer)
    network = transformers.AutoModel.from_pretrained(tiny_transformer)
    encoded = tokenizer(["Mačka", "lovi"], is_split_into_words=True, return_tensors="pt")
    with torch.no_grad():
        layer = network(**encoded, output_hidden_states=True).hidden_states[1][0].numpy()
    expected = [layer[[i == word for i in encoded.word_ids()]].mean(axis=0) for word in (0, 1)]
    found = Transformer(tiny_transformer, [1]).predict([*SENTENCES, ["Mačka", "lovi"]])
    numpy.testing.assert_allclose(found[-2:], expected, atol=0.05)


@pytest.mark.trf
def test_a_long_sentence_is_windowed(tiny_transformer):
    vectors = Transformer(tiny_transformer, [1, 2]).predict([["more", "a" * 5000, "lovi"] * 100])
    assert vectors.shape == (300, 32) and numpy.abs(vectors).sum(axis=1).min() > 0


@pytest.mark.trf
def test_the_cache_encodes_a_sentence_once(tiny_transformer, tmp_path):
    first = VectorCache(tmp_path / "cache", Transformer(tiny_transformer, [2])).predict(SENTENCES)
    unused = Transformer(tiny_transformer, [2])
    unused.predict = None
    again = VectorCache(tmp_path / "cache", unused).predict(SENTENCES[1:])
    numpy.testing.assert_array_equal(again, first[4:])


@pytest.fixture
def without_vocabulary(tiny_transformer, tmp_path):
    """As in Hugging Face's cache at first use, when only the network has been downloaded."""
    ignore = shutil.ignore_patterns("*token*")
    return str(shutil.copytree(tiny_transformer, tmp_path / "partial", ignore=ignore))


@pytest.mark.trf
def test_a_missing_vocabulary_is_downloaded(tiny_transformer, without_vocabulary, monkeypatch):
    import transformers

    expected = Transformer(tiny_transformer, [1]).predict(SENTENCES)
    load = transformers.AutoTokenizer.from_pretrained

    def from_cache_or_hub(name, local_files_only=False):
        return load(without_vocabulary if local_files_only else tiny_transformer)

    monkeypatch.setattr(transformers.AutoTokenizer, "from_pretrained", from_cache_or_hub)
    found = Transformer(without_vocabulary, [1]).predict(SENTENCES)
    numpy.testing.assert_array_equal(found, expected)


@pytest.mark.trf
def test_a_folder_with_no_vocabulary_is_refused(without_vocabulary):
    with pytest.raises(OSError, match="tokenizer"):
        Transformer(without_vocabulary, [1]).predict(SENTENCES)


@pytest.mark.trf
def test_clear_errors(tiny_transformer, tmp_path):
    with pytest.raises(OSError, match="could not be downloaded"):
        Transformer(str(tmp_path / "missing"), [1]).predict(SENTENCES)
    with pytest.raises(ValueError, match=r"has 2 layers; \[9\]"):
        Transformer(tiny_transformer, [9]).predict(SENTENCES)


@pytest.mark.trf
@pytest.mark.parametrize("adapted", [0, 1])
def test_tuning_is_learned_and_saved(tiny_transformer, toy_lexicon, tmp_path, adapted):
    overrides = {
        **dict.fromkeys(["paths.train", "paths.dev"], TOY),
        **dict.fromkeys(["paths.extra", "paths.held_out"]),
        "paths.lexicon": str(toy_lexicon),
        "components.hr_encoder.model.name": tiny_transformer,
        "components.hr_encoder.model.layers": [2],
        "components.hr_encoder.model.learn_rate": 0.01,
        "components.hr_encoder.model.adapted_layers": adapted,
        "training.max_steps": 8,
        "training.optimizer.learn_rate.warmup_steps": 1,
    }
    nlp = init_nlp(load_config(ROOT / "configs" / "trf_fine_tuned.cfg", overrides=overrides))

    def vectors(pipeline):
        layer = pipeline.get_pipe("hr_encoder").model.get_ref("pretrained")
        return layer.attrs["transformer"].predict(SENTENCES)

    before = vectors(nlp)
    spacy.training.loop.train(nlp, tmp_path)
    assert numpy.abs(vectors(nlp) - before).max() > 0.01
    loaded = spacy.load(tmp_path / "model-last")
    numpy.testing.assert_allclose(vectors(loaded), vectors(nlp), atol=1e-5)
    numpy.testing.assert_allclose(vectors(pickle.loads(pickle.dumps(loaded))), vectors(loaded))


@pytest.mark.trf
def test_the_bundled_pipeline():
    nlp = hr_depparse.load("trf")
    doc = nlp("Čovjek koji je jučer došao iz Splita čita novine.")
    assert [t.head.i for t in doc] == [7, 4, 4, 4, 0, 6, 4, 7, 7, 7]
    assert len(doc._.clauses) == 2
    assert len(nlp.to_bytes()) < 40e6  # the transformer is not in it


@pytest.mark.trf
def test_rounded_vectors_are_close_and_do_not_depend_on_the_batch(tiny_transformer):
    rounded = Transformer(tiny_transformer, [2], is_rounded=True)
    together = rounded.predict(SENTENCES)
    exact = Transformer(tiny_transformer, [2]).predict(SENTENCES)
    assert 0 < numpy.abs(together - exact).max() < 0.05
    alone = numpy.concatenate([rounded.predict([forms]) for forms in SENTENCES])
    numpy.testing.assert_array_equal(together, alone)


@pytest.mark.trf
def test_damaged_weights_are_refused(tiny_transformer, tmp_path):
    from safetensors.numpy import load_file, save_file

    file = shutil.copytree(tiny_transformer, tmp_path / "copy") / "model.safetensors"
    tensors = load_file(file)
    save_file({k: v for k, v in tensors.items() if "layer.0.output" not in k}, file)
    with pytest.raises(OSError, match=r"lack 4 of its tensors, such as encoder.layer.0.output"):
        Transformer(str(file.parent), [1]).predict(SENTENCES)
    file.write_bytes(file.read_bytes()[:3000])
    with pytest.raises(OSError, match="damaged or cut short"):
        Transformer(str(file.parent), [1]).predict(SENTENCES)


@pytest.mark.trf
@pytest.mark.parametrize(("status", "cause"), [(401, "HF_TOKEN"), (404, "not found at revision")])
def test_a_refusal_of_the_hub_is_named(status, cause, tmp_path):
    class Refusing(BaseHTTPRequestHandler):
        def do_HEAD(self):
            self.send_response(status)
            self.send_header("X-Error-Code", "RevisionNotFound" if status == 404 else "")
            self.end_headers()

        do_GET = do_HEAD

    program = "from hr_depparse.layers.hub import fetch; fetch('AutoConfig', 'some/model', 'v1')"
    with HTTPServer(("127.0.0.1", 0), Refusing) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        hub = {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "HF_HOME": str(tmp_path)}
        env = os.environ | hub | {"NO_PROXY": "127.0.0.1"}
        done = subprocess.run([sys.executable, "-c", program], env=env, capture_output=True)
        server.shutdown()
    assert cause in done.stderr.decode().splitlines()[-1]


@pytest.mark.trf
def test_offline_a_cached_copy_stands_in_for_the_pinned_revision(tiny_transformer, monkeypatch):
    import transformers

    load = transformers.AutoConfig.from_pretrained

    def offline(name, local_files_only=False, revision=None):
        if revision or not local_files_only:
            raise OSError("no network")
        return load(tiny_transformer)

    monkeypatch.setattr(transformers.AutoConfig, "from_pretrained", offline)
    with pytest.warns(UserWarning, match="cached copy"):
        assert fetch("AutoConfig", "some/model", "v1").hidden_size == 16
