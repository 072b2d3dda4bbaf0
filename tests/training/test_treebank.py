from pathlib import Path

import pytest
import spacy
from spacy.tokens import DocBin
from spacy.training import Example
from spacy.training.converters import conllu_to_docs
from spacy.vocab import Vocab

from hr_depparse.training.corpus import bare_copy, create_reader, read_gold
from hr_depparse.training.tuning.samples import read_samples

TOY = Path(__file__).parent.parent / "data" / "toy.conllu"
GOOD = (
    "1\tPas\tpas\tNOUN\tNcmsn\t_\t2\tnsubj\t_\t_\n"
    "2\tlaje\tlajati\tVERB\tVmr3s\t_\t0\troot\t_\t_\n\n"
)


def read(path):
    return [doc.to_json() for doc in read_gold(Vocab(), path)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1250"])
def test_training_data_may_come_from_windows(tmp_path, encoding):
    path = tmp_path / "train.conllu"
    path.write_bytes(TOY.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert read(path) == read(TOY)


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("\t", " ", "line 4: CoNLL-U has 10 columns"),
        ("\troot\t_\t_", "", "line 5: CoNLL-U has 10 columns"),
        ("\t2\t", "\tx\t", "line 4: 'x' is no valid HEAD"),
        ("\t2\t", "\t9\t", "sentence 2: the head of word 1, 9, is no word"),
        ("\t2\t", "\t-1\t", "sentence 2: the head of word 1, -1, is no word"),
        ("NOUN", "IMENICA", "sentence 2: .*IMENICA"),
    ],
)
def test_a_fault_is_reported_with_its_place(tmp_path, old, new, place):
    path = tmp_path / "train.conllu"
    path.write_text(GOOD + GOOD.replace(old, new), "utf-8")
    with pytest.raises(ValueError, match=f"train.conllu, {place}"):
        read(path)


def test_a_relation_that_the_parser_lacks_gets_a_warning(tmp_path):
    path = tmp_path / "train.conllu"
    path.write_text(GOOD.replace("nsubj", "vršitelj"), "utf-8")
    nlp = spacy.load("hr_depparse", enable=["hr_analyzer", "hr_encoder"])
    (gold,) = read_gold(nlp.vocab, path)
    with pytest.warns(UserWarning, match="'hr_parser' has no relation 'vršitelj'"):
        nlp.get_pipe("hr_parser").update([Example(nlp(bare_copy(gold)), gold)])


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("nsubj", "_", "word 1 has no relation"),
        ("\t2\t", "\t_\t", "word 1 has no head"),
        ("2\tnsubj", "0\troot", "it has 2 roots"),
        ("\t2\t", "\t1\t", "word 1 is its own ancestor"),
    ],
)
def test_what_is_no_whole_tree_is_left_out_with_a_warning(tmp_path, old, new, fault):
    path = tmp_path / "train.conllu"
    path.write_text(GOOD + 2 * GOOD.replace(old, new), "utf-8")
    with pytest.warns(UserWarning, match=f"sentence 2: {fault}. .* no tree, and neither do 1 more"):
        good, bad, _ = read_gold(Vocab(), path)
    assert good.has_annotation("DEP") and not bad.has_annotation("DEP")
    assert bad[0].tag_ == "Ncmsn" and len(list(bare_copy(bad).sents)) == 1


@pytest.mark.parametrize("tag", ["B_PER", "M-PER", "B-", "o"])
def test_an_unreadable_entity_tag_is_never_learned(tmp_path, tag):
    path = tmp_path / "train.conllu"
    tagged = (GOOD.replace("nsubj\t_\t_", f"nsubj\t_\tNER={own}") for own in ("b-per", tag))
    path.write_text("".join(tagged), "utf-8")
    with pytest.warns(UserWarning, match=f"sentence 2, word 1: '{tag}' is no tag"):
        good, bad = read_gold(Vocab(), path)
    assert good[0].ent_type_ == "PER" and not bad.has_annotation("ENT_IOB")
    with pytest.raises(ValueError, match=f"sentence 2, word 1: '{tag}' is no tag"):
        read_samples(path, Vocab(), (), None)


@pytest.mark.parametrize("name", ["a.conll", "a.txt", "a.tsv", "a"])
@pytest.mark.parametrize("gap", [" ", "\t"])
def test_iob2_is_known_by_its_content(tmp_path, name, gap):
    text = "-DOCSTART- O\n\nAna B-PER\nHorvat L-PER\nspava O\n"
    (tmp_path / name).write_text(text.replace(" ", gap), "utf-8")
    (doc,) = read_gold(Vocab(), tmp_path / name)
    assert [(span.text, span.label_) for span in doc.ents] == [("Ana Horvat", "PER")]


def converted(folder, rows):
    DocBin(docs=conllu_to_docs(rows, no_print=True)).to_disk(folder / "a.spacy")
    return folder / "a.spacy"


def test_the_underscores_that_spacy_convert_keeps_are_missing_values(tmp_path):
    path = converted(tmp_path, GOOD.replace("pas\tNOUN\tNcmsn\t_\t2\tnsubj", "_\t_\t_\t_\t2\t_"))
    (sample,) = read_samples(path, Vocab(), (), None)
    verb = {"lemma": "lajati", "upos": "VERB", "xpos": "Vmr3s", "head": "0", "deprel": "root"}
    assert sample.values == [{}, verb]
    (doc,) = read_gold(Vocab(), path)
    assert (doc[0].lemma_, doc[0].tag_, doc[0].dep_) == ("", "", "")


def test_a_docbin_in_which_each_word_became_a_sentence_is_refused(tmp_path):
    path = converted(tmp_path, GOOD.replace("2\tnsubj", "_\t_").replace("0\troot", "_\t_"))
    with pytest.raises(ValueError, match="Doc 1: 'Pas' is a root with the relation _"):
        read(path)


def test_a_docbin_with_no_sentences_is_left_for_the_senter(tmp_path):
    nlp = spacy.blank("hr")
    DocBin(docs=[nlp("Pas laje. Ana spava.")]).to_disk(tmp_path / "a.spacy")
    (example,) = create_reader(str(tmp_path / "a.spacy"))(nlp)
    assert len(list(nlp.add_pipe("sentencizer")(example.predicted).sents)) == 2


def test_an_invalid_msd_gets_a_warning_with_its_line(tmp_path):
    path = tmp_path / "train.conllu"
    path.write_text(GOOD + "# text = Pas laje\n" + GOOD.replace("Vmr3s", "Vmx3s"), "utf-8")
    with pytest.warns(UserWarning, match="train.conllu, line 6: 'Vmx3s' is no valid MSD"):
        read(path)
