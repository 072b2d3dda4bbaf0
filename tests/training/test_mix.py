import gc
import weakref
from collections import Counter
from pathlib import Path
from random import Random

import numpy
import pytest
import spacy
from spacy.tokens import Doc, DocBin

from hr_depparse.annotations.gold import SOFT_ENTITIES, SOFT_TAGS
from hr_depparse.annotations.readings import ANALYSED
from hr_depparse.annotations.words import words_of
from hr_depparse.training.corpus import SOURCE, create_reader
from hr_depparse.training.mix import create_mix_reader
from hr_depparse.training.typing_habits import typed_copy

TOY = str(Path(__file__).parents[1] / "data" / "toy.conllu")
NLP = spacy.blank("hr")


def labelled(last="O"):
    doc = Doc(
        NLP.vocab,
        ["Živim", "u", "Đakovu", "."],
        heads=[0, 2, 0, 0],
        deps=["ROOT", "case", "obl", "punct"],
        ents=["O", "O", "B-LOC", last],
    )
    for key in (SOFT_TAGS, SOFT_ENTITIES):
        doc.user_data[key] = numpy.arange(8).reshape(4, 2), numpy.full((4, 2), 0.5)
    return doc


def test_a_typed_copy_keeps_entities_and_soft_targets_word_for_word():
    random = Random(0)
    copies = [typed_copy(labelled(), random) for _ in range(60)]
    assert {len(copy) for copy in copies} == {3, 4}
    for copy in copies:
        assert [(e.start, e.end, e.label_) for e in copy.ents] == [(2, 3, "LOC")]
        assert copy.has_annotation("ENT_IOB", require_complete=True)
        for key in (SOFT_TAGS, SOFT_ENTITIES):
            assert copy.user_data[key][0][:, 0].tolist() == [0, 2, 4, 6][: len(copy)]
            assert len(copy.user_data[key][1]) == len(copy)


def test_a_stop_inside_an_entity_stays():
    random = Random(0)
    assert {len(typed_copy(labelled("I-LOC"), random)) for _ in range(60)} == {4}


def test_each_file_is_repeated_as_often_as_its_name_says(toy_lexicon, tmp_path):
    (tmp_path / "names.iob2").write_text("Ana\tB-PER\nspava\tO\n\n", "utf-8")
    reader = create_mix_reader(
        TOY,
        str(toy_lexicon),
        held_out=str(toy_lexicon.with_name("held_out.msgpack")),
        entities=str(tmp_path / "names.iob2"),
        gold_repeats=2,
        repeats={"names": 5},
    )
    examples = list(reader(NLP))
    sentences = len(list(create_reader(TOY)(NLP)))
    counts = Counter(example.reference.user_data[SOURCE] for example in examples)
    assert counts == {"toy": 2 * sentences, "names": 5}
    assert all(None not in words_of(example.predicted).read(ANALYSED) for example in examples)


def test_a_typed_copy_keeps_the_held_out_readings_of_unchanged_words(toy_lexicon):
    held_out = str(toy_lexicon.with_name("held_out.msgpack"))
    examples = list(create_mix_reader(TOY, str(toy_lexicon), None, held_out, typed_share=1)(NLP))
    half = len(examples) // 2
    pairs = [
        (words_of(a.predicted), words_of(b.predicted)) for a, b in zip(examples, examples[half:])
    ]
    without_stop = [(a, b) for a, b in pairs if a.forms[:-1] == b.forms]
    assert without_stop
    assert all(a.read(ANALYSED)[:-1] == b.read(ANALYSED) for a, b in without_stop)


@pytest.mark.parametrize("soft_targets", [True, False])
def test_labelled_text_comes_once_with_or_without_soft_targets(toy_lexicon, tmp_path, soft_targets):
    DocBin(store_user_data=True, docs=[labelled()]).to_disk(tmp_path / "shard-1.spacy")
    options = {"labelled": str(tmp_path), "soft_targets": soft_targets, "gold_repeats": 0}
    (example,) = create_mix_reader(TOY, str(toy_lexicon), **options)(NLP)
    assert example.reference.ents and not example.predicted.ents
    for key in (SOFT_TAGS, SOFT_ENTITIES):
        assert (key in example.reference.user_data) == soft_targets


def test_a_missing_folder_of_labelled_text_is_an_error(toy_lexicon, tmp_path):
    with pytest.raises(ValueError, match="does not exist"):
        create_mix_reader(TOY, str(toy_lexicon), labelled=str(tmp_path / "gone"))(NLP)


def test_a_second_reader_of_the_same_data_builds_nothing(toy_lexicon, tmp_path):
    nlp, names = spacy.blank("hr"), tmp_path / "names, new.iob2"
    names.write_text("Ana\tB-PER\n", "utf-8")

    def read(**options):
        return list(create_mix_reader(TOY, str(toy_lexicon), entities=str(names), **options)(nlp))

    first = read()
    assert list(map(id, read())) == list(map(id, first))
    assert len(read(gold_repeats=2)) == 2 * len(first)
    names.write_text("Ana\tB-PER\n\nIvo\tB-PER\n", "utf-8")
    assert len(read(gold_repeats=2)) == 2 * len(first) + 2


def test_the_examples_do_not_keep_their_pipeline_in_memory(toy_lexicon):
    nlp = spacy.blank("hr")
    gold = weakref.ref(next(create_mix_reader(TOY, str(toy_lexicon))(nlp)).reference)
    del nlp
    gc.collect()
    gc.collect()  # the first frees the pipeline, and with that lets go of the examples
    assert gold() is None
