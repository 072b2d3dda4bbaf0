"""Serbian, Cyrillic and informal words, on a lexicon of a few words."""

import pytest

from hr_depparse.morphology.analyzer import Analyzer
from hr_depparse.morphology.reading import decode_cohort
from hr_depparse.morphology.wordlists import TaggedForm


def parse_words(text):
    return [TaggedForm(*item.split("/")) for item in text.split()]


CROATIAN = """
    mlijeko/mlijeko/Ncnsn lijepa/lijep/Agpfsny vidio/vidjeti/Vmp-sm želi/željeti/Vmr3s
    donijeti/donijeti/Vmn vrijeme/vrijeme/Ncnsn dio/dio/Ncmsn pacijent/pacijent/Ncmsn
    organizira/organizirati/Vmr3s informira/informirati/Vmr3s svet/svet/Agpmsnn svijet/svijet/Ncmsn
    raditi/raditi/Vmn jesti/jesti/Vmn biće/biće/Ncnsn biti/biti/Van Radića/Radić/Npmsg
    rekao/reći/Vmp-sm doći/doći/Vmn dobro/dobro/Rgp godina/godina/Ncfpg mislim/misliti/Vmr1s
    žalila/žaliti/Vmp-sf zaliti/zaliti/Vmn što/što/Pi3n-n već/već/Rgp YouTube/YouTube/Npmsn
    HDZ/HDZ/Npmsn Josipović/Josipović/Npmsn rijeka/rijeka/Ncfsn morao/morati/Vmp-sm
    Rijeka/Rijeka/Npfsn
"""


@pytest.fixture(scope="module")
def analyzer(builder):
    words = parse_words(CROATIAN) * 8 + parse_words("što/što/Pi3n-n") * 80
    informal = [("fkt", TaggedForm("dobro", "dobro", "Rgp"))]
    return Analyzer(builder.build(words, parse_words("odsto/odsto/Rgp") * 3, informal))


def analysed(analyzer, text, word):
    """The (lemma, MSD) of each reading of `word` in `text`, and its standard spellings."""
    forms = text.split()
    cohorts, spellings = analyzer.analyze_text(forms)
    i = forms.index(word)
    lines = [line.split("\t") for line in spellings.get(i, "").splitlines()]
    return [r[:2] for r in decode_cohort(cohorts[i])], {(a, b): own for a, b, own in lines}


def lemma_for(analyzer, text, word, msd):
    return next((lemma for lemma, own in analysed(analyzer, text, word)[0] if own == msd), None)


@pytest.mark.parametrize(
    "word",
    parse_words("""
        mleka/mleko/Ncnsg lepoj/lep/Agpfsly video/videti/Vmp-sm doneo/doneti/Vmp-sm
        vreme/vreme/Ncnsa deo/deo/Ncmsn delovi/deo/Ncmpn organizuju/organizovati/Vmr3p
        informiše/informisati/Vmr3s odsto/odsto/Rgp gde/gde/Rgp decu/dete/Ncnpa hleba/hleb/Ncmsg
        radiću/raditi/Vmf1s radićemo/raditi/Vmf1p ješćeš/jesti/Vmf2s biće/biti/Vaf3s
        млијека/mlijeko/Ncnsg ЖЕЛИ/željeti/Vmr3s
    """),
    ids=lambda word: word.form,
)
def test_serbian_and_bosnian_forms(analyzer, word):
    lemmas = [r.lemma for r in analyzer.analyze(word.form) if r.msd == word.msd]
    assert lemmas[:1] == [word.lemma]


def test_an_ije_that_is_no_yat_stays(analyzer):
    assert {r.source for r in analyzer.analyze("pacent")} == {"guessed"}


@pytest.mark.parametrize(
    ("text", "lemmas"),
    [
        ("On želi mleko i će", ("želeti", "htjeti")),
        ("On želi mlijeko i će", ("željeti", "htjeti")),
        ("On želi i će", ("željeti", "htjeti")),
        ("On želi odsto mlijeka i će", ("željeti", "htjeti")),
    ],
)
def test_the_sentence_decides_between_ekavian_and_ijekavian_lemmas(analyzer, text, lemmas):
    found = lemma_for(analyzer, text, "želi", "Vmr3s"), lemma_for(analyzer, text, "će", "Var3s")
    assert found == lemmas


def test_a_sentence_with_no_clue_follows_the_rest_of_its_text(analyzer):
    cohorts, _ = analyzer.analyze_text(["Lepo", "mleko", "On", "želi"], [0, 2, 4])
    assert decode_cohort(cohorts[3])[0].lemma == "želeti"


@pytest.mark.parametrize(
    ("form", "first"), [("Radiću", "Radić"), ("biće", "biće"), ("svet", "svet")]
)
def test_croatian_readings_come_first(analyzer, form, first):
    readings, _ = analysed(analyzer, f"Već {form}", form)
    assert readings[0][0] == first and readings[0][1] != "Ncmsn"
    assert len({msd[0] for _, msd in readings}) == 2


@pytest.mark.parametrize(
    ("form", "lemma", "msd", "standard"),
    [
        ("doc", "doći", "Vmn", "doći"),
        ("doć", "doći", "Vmn", "doći"),
        ("radit", "raditi", "Vmn", "raditi"),
        ("rek'o", "reći", "Vmp-sm", "rekao"),
        ("reko", "reći", "Vmp-sm", "rekao"),
        ("moral", "morati", "Vmp-sm", "morao"),
        ("mislin", "misliti", "Vmr1s", "mislim"),
        ("vrime", "vrijeme", "Ncnsn", "vrijeme"),
        ("kaj", "što", "Pi3n-n", "što"),
        ("di", "gdje", "Rgp", "gdje"),
        ("nemrem", "moći", "Vmr1s", "mogu"),
        ("fkt", "dobro", "Rgp", "dobro"),
        ("doooobroo", "dobro", "Rgp", "dobro"),
        ("preeeedobro", "predobro", "Rgp", "predobro"),
        ("hahhahaa", "haha", "I", "haha"),
        ("zeeeli", "željeti", "Vmr3s", "želi"),
        ("godinâ", "godina", "Ncfpg", "godina"),
        ("dȍbro", "dobro", "Rgp", "dobro"),
        ("sto", "što", "Pi3n-n", "što"),
        ("josipovicu", "Josipović", "Npmsd", "josipoviću"),
    ],
)
def test_an_informal_form_has_its_standard_spelling(analyzer, form, lemma, msd, standard):
    readings, spellings = analysed(analyzer, f"vec {form}", form)
    assert (lemma, msd) in readings
    assert spellings[lemma, msd] == standard


def test_the_clipped_infinitive_of_the_future_is_standard(analyzer):
    assert not analysed(analyzer, "radit ću", "radit")[1]


def test_diacritics_are_not_invented_beside_words_that_have_them(analyzer):
    assert lemma_for(analyzer, "Već je zalila", "zalila", "Vmp-sf") == "zaliti"
    assert {lemma for lemma, _ in analysed(analyzer, "Već je zalila", "zalila")[0]} == {"zaliti"}
    assert lemma_for(analyzer, "Vec se zalila", "zalila", "Vmp-sf") == "žaliti"


@pytest.mark.parametrize(
    "word",
    parse_words("""
        sisku/Sisak/Npmsl zadra/Zadar/Npmsg youtube/YouTube/Npmsn hdz/HDZ/Npmsn hdz-a/HDZ/Npmsg
        sibeniku/Šibenik/Npmsl rijeka/Rijeka/Npfsn
    """),
    ids=lambda word: word.form,
)
def test_a_name_in_lower_case(analyzer, word):
    assert lemma_for(analyzer, f"vec {word.form}", word.form, word.msd) == word.lemma


def test_a_common_noun_is_no_name_in_a_sentence_with_capitals(analyzer):
    assert lemma_for(analyzer, "Već rijeka", "rijeka", "Npfsn") is None


@pytest.mark.parametrize(
    "word",
    [
        *parse_words("#ljeto/#ljeto/Xh @ana_1/@ana_1/Xa 👍🏽/👍🏽/Xe ;-)/;-)/Xe €/€/Z ?!/?/Z"),
        *parse_words("тебя/тебя/Xf λόγος/λόγος/Xf Ёлка/Ёлка/Xf www.hnk.hr/www.hnk.hr/Xw"),
    ],
    ids=lambda word: word.form,
)
def test_what_is_no_word_has_one_reading(analyzer, word):
    assert [r[:2] for r in analyzer.analyze(word.form)] == [(word.lemma, word.msd)]


def test_saving_keeps_the_serbian_and_informal_tables(analyzer):
    forms = ["mleka", "odsto", "fkt", "kaj", "želi"]
    copy = Analyzer.from_bytes(analyzer.to_bytes())
    assert copy.analyze_text(forms) == analyzer.analyze_text(forms)


@pytest.mark.parametrize("clue", ["mleko", "deca", "ovde", "uvek", "lepo", "vreme", "hleb", "gde"])
def test_a_common_ekavian_word_marks_its_sentence_in_the_bundled_lexicon(nlp, clue):
    bundled = nlp.get_pipe("hr_analyzer").analyzer
    assert lemma_for(bundled, f"On želi {clue}", "želi", "Vmr3s") == "želeti"
