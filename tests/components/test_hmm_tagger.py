import pickle
from itertools import product
from pathlib import Path

import pytest
import spacy
from spacy.cli.train import train
from spacy.tokens import Doc
from spacy.training import Example

import hr_depparse
from hr_depparse.annotations.readings import ANALYSED
from hr_depparse.annotations.words import words_of
from hr_depparse.morphology.reading import Reading, encode_cohort
from hr_depparse.tagging.hmm import tagger as tagger_module
from hr_depparse.tagset import to_ud

CORPUS = [
    "Ana/Ana/Npfsn ide/ići/Vmr3s u/u/Sa grad/grad/Ncmsan ././Z",
    "Ana/Ana/Npfsn živi/živjeti/Vmr3s u/u/Sl gradu/grad/Ncmsl ././Z",
    "Grad/grad/Ncmsn raste/rasti/Vmr3s ././Z",
    "Novi/nov/Agpmsny most/most/Ncmsn stoji/stajati/Vmr3s u/u/Sl parku/park/Ncmsl ././Z",
    "Iva/Iva/Npfsn trči/trčati/Vmr3s u/u/Sa park/park/Ncmsan ././Z",
]
SETTINGS = [
    {"order": order, "tag_set": tag_set, "method": method}
    for order, tag_set, method in product([2, 3], ["msd", "upos", "thesis"], ["factored", "thesis"])
]


def examples(vocab, corpus):
    for line in corpus:
        words, lemmas, tags = map(list, zip(*[word.split("/") for word in line.split()]))
        gold = Doc(vocab, words=words, lemmas=lemmas, tags=tags)
        yield Example(Doc(vocab, words=words), gold)


def trained(corpus=CORPUS, **config):
    nlp = spacy.blank("hr")
    nlp.add_pipe("hr_hmm_tagger", config=config)
    nlp.initialize(lambda: examples(nlp.vocab, corpus))
    return nlp


@pytest.fixture(scope="module")
def hmm():
    return trained()


def analysed(nlp, *words):
    """A Doc of words written as "form lemma/MSD lemma/MSD"."""
    doc = Doc(nlp.vocab, words=[word.split()[0] for word in words])
    readings = [[Reading(*text.split("/")) for text in word.split()[1:]] for word in words]
    words_of(doc).write(ANALYSED, map(encode_cohort, readings))
    return doc


def onto_the_ship(nlp):
    return analysed(nlp, "ide ići/Vmr3s", "u u/Sl u/Sa", "brod brod/Ncmsn brod/Ncmsan b/Ncmsan")


def tags(doc):
    return [token.tag_ for token in doc]


def test_context_chooses_the_tag_and_its_first_reading_the_lemma(hmm):
    doc = hmm(onto_the_ship(hmm))
    assert tags(doc) == ["Vmr3s", "Sa", "Ncmsan"]
    assert (doc[2].lemma_, doc[2].pos_) == ("brod", "NOUN")
    assert str(doc[2].morph) == "Animacy=Inan|Case=Acc|Gender=Masc|Number=Sing"


@pytest.mark.parametrize("config", SETTINGS, ids=str)
def test_every_setting(config):
    nlp = trained(**config)
    doc = nlp("Iva živi u zaseoku.")
    assert [token.pos_ for token in doc] == ["PROPN", "VERB", "ADP", "NOUN", "PUNCT"]
    assert doc[1].lemma_ == "živjeti"
    for token in nlp("Qwx ☃ 12 x-y NATO gradu"):
        assert (token.pos_, str(token.morph)) == to_ud(token.tag_, token.lemma_, token.text)

    # What a grammar left stands, even a tag that training never saw.
    doc = analysed(nlp, "u u/Sa", "grad grad/Ncmsan graditi/Vma3s")
    doc[1]._.readings = doc[1]._.readings[1:]
    assert (nlp(doc)[1].lemma_, doc[1].tag_) == ("graditi", "Vma3s")


def test_an_unseen_tag_can_beat_a_seen_one(hmm):
    doc = analysed(hmm, "Ana Ana/Npfsn", "reče reč/Ncmsl reći/Vma3s", "u u/Sl", "gradu grad/Ncmsl")
    assert hmm(doc)[1].tag_ == "Vma3s"


def test_assigned_readings_hold_without_an_analyser(hmm):
    doc = hmm.make_doc("Ana ide u grad")
    doc[3]._.readings = [Reading("Grad", "Npmsan")]
    assert tags(hmm(doc)) == ["Npfsn", "Vmr3s", "Sa", "Npmsan"]


def test_missing_and_invalid_readings_are_reported(hmm):
    doc = onto_the_ship(hmm)
    doc[1]._.set(ANALYSED, None)
    with pytest.raises(ValueError, match="no readings for 'u'"):
        hmm(doc)
    with pytest.raises(ValueError, match="Invalid MSD 'NOUN'"):
        hmm(analysed(hmm, "grad grad/NOUN"))


def test_blank_and_long_input(hmm):
    assert tags(hmm("")) == []
    assert tags(hmm(" \n")) == ["_SP"]
    assert tags(hmm("Ana ide u\n\ngrad")) == ["Npfsn", "Vmr3s", "Sa", "_SP", "Ncmsan"]
    assert tags(hmm("Ana ide u grad " * 3000)) == ["Npfsn", "Vmr3s", "Sa", "Ncmsan"] * 3000


def test_a_full_cache_starts_over(hmm, monkeypatch):
    texts = ["Ana ide u park.", "Most stoji u gradu.", "Ana ide u park."]
    expected = [tags(doc) for doc in hmm.pipe(texts)]
    monkeypatch.setattr(tagger_module, "_LATTICE_LIMIT", 1)
    assert [tags(doc) for doc in hmm.pipe(texts)] == expected


def test_saving_and_pickling(hmm, tmp_path):
    hmm.to_disk(tmp_path)
    for copy in (spacy.load(tmp_path), pickle.loads(pickle.dumps(hmm))):
        assert tags(copy(onto_the_ship(copy))) == ["Vmr3s", "Sa", "Ncmsan"]
        assert copy("Iva živi u parku")[3].lemma_ == "park"
        assert copy.get_pipe("hr_hmm_tagger").to_bytes() == hmm.get_pipe("hr_hmm_tagger").to_bytes()


def test_damaged_data_is_reported(hmm):
    pipe = hmm.get_pipe("hr_hmm_tagger")
    state = pipe.get_state()
    state["trigrams"]["data"] = b"cut short"
    with pytest.raises(ValueError, match="'hr_hmm_tagger' is damaged"):
        pipe.set_state(state)


def test_settings_given_at_loading_win(hmm, tmp_path):
    hmm.to_disk(tmp_path)
    coarse = spacy.load(tmp_path, config={"components.hr_hmm_tagger.tag_set": "upos"})
    # UPOS cannot tell the cases apart, so each word gets the same MSD in any context.
    assert coarse("ide u grad")[1].tag_ == coarse("ide u gradu")[1].tag_
    assert hmm("ide u grad")[1].tag_ != hmm("ide u gradu")[1].tag_


@pytest.mark.parametrize("config", [{"order": 4}, {"tag_set": "penn"}, {"beam": 0}])
def test_bad_settings(config):
    [(name, value)] = config.items()
    with pytest.raises(ValueError, match=f"{name} must .* not {value!r}"):
        trained(**config)


def test_invalid_training_tags():
    with pytest.warns(UserWarning, match="'pas' has the tag 'NN'"):
        trained([*CORPUS, "pas/pas/NN"])
    with pytest.raises(ValueError, match="'pas' has the tag 'NN'"):
        trained(["pas/pas/NN"])


def test_spacy_train_builds_the_thesis_setup(tmp_path):
    corpus = tmp_path / "corpus.conllu"
    with corpus.open("w", encoding="utf-8") as file:
        for line in CORPUS:
            for i, word in enumerate(line.split(), 1):
                form, lemma, msd = word.split("/")
                print(
                    i, form, lemma, to_ud(msd, lemma, form)[0], msd, *"_____", sep="\t", file=file
                )
            print(file=file)
    config = Path(__file__).parents[2] / "configs" / "hmm_thesis.cfg"
    train(config, tmp_path, overrides={"paths.train": str(corpus), "paths.dev": str(corpus)})
    nlp = spacy.load(tmp_path / "model-best")
    assert nlp.meta["performance"]["pos_acc"] == 1
    assert nlp("Ana trči")[1].lemma_ == "trčati"


@pytest.mark.parametrize(
    ("word", "kept", "expected"),
    [
        (0, {"tag": "Ncnsa"}, ("mlijeko", "Ncnsa", "NOUN", ["Acc"])),
        (0, {"tag": "Ncnsl"}, ("mlijeko", "Ncnsl", "NOUN", ["Loc"])),  # not among its readings
        (0, {"morph": "Case=Acc|Gender=Neut|Number=Sing"}, ("mlijeko", "Ncnsa", "NOUN", ["Acc"])),
        (2, {"pos": "VERB"}, ("gorjeti", "Vmr3p", "VERB", [])),
        (2, {"lemma": "gorjeti"}, ("gorjeti", "Vmr3p", "VERB", [])),
    ],
)
def test_the_rest_of_a_word_follows_what_is_kept(word, kept, expected):
    nlp = hr_depparse.load("hmm")
    token = nlp(hr_depparse.keep(nlp("Mlijeko je gore.")[word], **kept))[word]
    assert (token.lemma_, token.tag_, token.pos_, token.morph.get("Case")) == expected
