from hr_depparse.formats.entities import entities_of
from hr_depparse.formats.sentence import FIELDS, Sentence
from hr_depparse.training.entity_corpus import (
    copy_entities,
    known_entities,
    tell_possessives,
    text_of,
)
from hr_depparse.training.serbian import merge_serbian
from hr_depparse.training.tweets import clean_tweets


def sentence(*words):
    """A word is its form, lemma, MSD, head and MISC, with ; between them."""
    rows = []
    for i, word in enumerate(words, 1):
        values = zip(("form", "lemma", "xpos", "head", "misc"), word.split(";"))
        rows.append(dict.fromkeys(FIELDS, "_") | {"id": str(i), **dict(values)})
    return Sentence(rows)


def columns(sentence, *names):
    return [";".join(row[name] for name in names) for row in sentence.rows]


def test_tweets_get_our_tokens_lemmas_and_features():
    known = sentence("li;li;Qq")
    tweet = sentence(
        "Jel;biti;Var3s Qq;_;Norm=Je li",
        "daću;dati;Vmn Var1s;_;Norm=dat ću",
        "bezveze;bez;Sg Ncfsg",
        "Star Wars;Star;Npmsn;_;NER=B-misc",
        "doc;doći;Vmn;_;Norm=doći",
        ":-);:;Z",
    )
    _, clean = clean_tweets([known, tweet])
    assert columns(clean, "id", "form", "lemma", "upos", "xpos", "misc") == [
        "1;Je;biti;AUX;Var3s;SpaceAfter=No",
        "2;l;li;PART;Qq;CorrectForm=li",
        "3;daću;dati;VERB;Vmf1s;_",
        "4;bezveze;_;_;_;_",
        "5;Star;_;_;_;NER=B-misc",
        "6;Wars;_;_;_;NER=I-misc",
        "7;doc;doći;VERB;Vmn;CorrectForm=doći",
        "8;:-);:-);SYM;Xe;_",
    ]


def test_serbian_sentences_come_once_with_tags_and_trees_and_none_from_dev():
    tagged = [sentence("Deca;deca;Ncnpn"), sentence("Reka;reka;Ncfsn"), sentence("Da;da;Qr")]
    merged = merge_serbian(tagged, [sentence("Deca;deca;_;0")], [sentence("Da", "!")])
    assert [columns(own, "lemma", "upos", "xpos", "head") for own in merged] == [
        ["dete;NOUN;Ncnpn;0"],
        ["reka;NOUN;Ncfsn;_"],
    ]


def test_a_lemma_that_was_cut_at_its_hyphen_is_made_whole_or_dropped():
    tweet = sentence("Wi-Fi;Wi;Npmsn", "HNK-u;HNK;Npmsl", "web-stranice;web;Ncfsg", "a;a;Qqq")
    (clean,) = clean_tweets([tweet])
    assert columns(clean, "lemma", "xpos") == ["Wi-Fi;Npmsn", "HNK;Npmsl", "_;Ncfsg", "a;_"]


def test_an_entity_covers_both_words_of_a_fused_token():
    (clean,) = clean_tweets([sentence("Neznam;ne;Qz Vmr1s;_;Norm=Ne znam|NER=B-misc")])
    assert columns(clean, "form", "xpos") == ["Ne;Qz", "znam;Vmr1s"]
    assert entities_of(clean) == [(0, 2, "MISC")]


def test_a_serbian_tree_with_other_tokens_gets_no_tags():
    tagged = [sentence("Novi;nov;Agpmsny", "Sad;Sad;Npmsn")]
    (merged,) = merge_serbian(tagged, [sentence("Novi Sad;Novi Sad;_;0")], [])
    assert columns(merged, "form", "xpos", "head") == ["Novi Sad;_;0"]


def test_entities_are_copied_from_a_twin_unless_it_is_held_out():
    labelled = [sentence("U", "Splitu;_;_;_;NER=B-loc"), sentence("Ana;_;_;_;NER=B-per")]
    sentences = [sentence("U", "Splitu"), sentence("Ana"), sentence("Ivo")]
    copy_entities(sentences, labelled, {text_of(labelled[1])})
    assert list(map(entities_of, sentences)) == [[(1, 2, "LOC")], [], []]
    assert [own.get("entities") for own in sentences] == ["", "held-out", "unknown"]


def test_a_sentence_keeps_its_own_entities_unless_it_is_held_out():
    sentences = [sentence("Pošip;_;_;_;NER=B-WINE"), sentence("Ana;_;_;_;NER=B-PER")]
    copy_entities(sentences, [], {("Ana",)})
    assert known_entities(sentences) == [[(0, 1, "WINE")], None]


def test_a_names_possessive_is_told_by_its_tag_or_else_by_the_hmm():
    per = "{};_;_;_;NER=B-PER".format
    sentences = [
        sentence(per("Anin"), "pas"),
        sentence(per("Ivan"), "voli", per("Markovu"), "kuću"),
    ]
    tell_possessives(sentences, [sentence("Anin;Anin;Aspmsnn", "pas;pas;Ncmsn")])
    assert list(map(entities_of, sentences)) == [
        [(0, 1, "DERIV_PER")],
        [(0, 1, "PER"), (2, 3, "DERIV_PER")],
    ]
