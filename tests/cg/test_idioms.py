"""Rules as linguists write them, in spellings that the random grammars lack, against vislcg3."""

from itertools import product

import pytest

from hr_depparse.cg import Disambiguator, StreamProcessor, parse_grammar


def stream(*cohorts):
    """Each is a form and its readings, with / between them. A reading starts with its lemma."""
    lines = []
    for form, *readings in (cohort.split(" / ") for cohort in cohorts):
        lines.append(f'"<{form}>"')
        for lemma, _, tags in (reading.partition(" ") for reading in readings):
            lines.append(f'\t"{lemma}" {tags}')
    return "\n".join(lines) + "\n"


WORDS = stream(
    "mali / mali adj nom <W:3> <W:1-2>",
    "crni / crn adj acc <W:5>",
    "pas / pas n nom <W:7> / pas n acc / pasti v",
    "laje / lajati v",
)
TREE = stream("a / a adj #1->2", "b / b n #2->3", "c / c v #3->0", "d / d adj #4->-1")
SETS = "LIST Case = nom acc ;\n"


@pytest.mark.parametrize(
    "grammar",
    [
        'SUBSTITUTE ("(.*)ti"r) ("$1"v) (v) ;',
        'SUBSTITUTE ("(.)as"r) ("$1-$2"v) ("<(.*)>"r) ;',
        r"COPY (VSTR:%U$1) EXCEPT (/^\(nom|acc\)$/r) (n) ;",
        r"ADD (VSTR:$1x) AFTER (/^\(n\)$/r) (n) ;",
        "SUBSTITUTE (/^[an][a-z]*$/r) (k) (*) ; SUBSTITUTE (<W>0>) (j) (*) ;",
        "COPY (k) EXCEPT (/^[an][a-z]*$/r) (*) ;",
        'ADD (k) AFTER (none) (v) ; SUBSTITUTE ("pasti") (j "pas") (v) ;',
        "COPY (*) EXCEPT (nom) (n) ; COPY (j * k) AFTER (v) (v) ;",
        "SUBSTITUTE (adj) (j * @k) (adj) ; ADD (j * k) BEFORE (n) (n) ; ADD (* k) AFTER (v) (v) ;",
        "ADD AFTER (k) (n) (nom) ; COPY BEFORE (j) EXCEPT (acc) (adj) (acc) ;",
    ],
)
def test_the_tags_that_a_rule_looks_for_and_adds(grammar, assert_same):
    assert_same(grammar, WORDS)


@pytest.mark.parametrize(
    "grammar",
    [
        "SECTION\nSWITCH (adj) WITH (1 (n)) ;",
        "SECTION\nMOVE REPEAT (adj) AFTER (1 (n)) ;",
        "SECTION\nMOVE (adj) AFTER (1 (n)) ;\nREMOVE (v) ;",
        SETS + "MOVE (n) + $$Case BEFORE (-1 $$Case) ;",
        SETS + "ADDRELATION (r) (n) + $$Case TO (-1 $$Case) ;",
        'SPLITCOHORT ("<a>" "a" "<b>" "b") (adj) ;',
        'SPLITCOHORT ("<a>" "a" "<b>" "b") (adj "<.*>"r) ;',
        'MERGECOHORTS ("<a>" "a" *) ("crn") WITH (1Aw (n)) ;',
        'ADDRELATION (r) (adj) TO (1 (n)) ; ADDCOHORT ("<a>" "a" *) AFTER ("crn") ;',
        'REPLACE (k) ("lajati") ; REMCOHORT (k) ; ADD (last) (<<<) ;',
        'MOVE ("lajati") BEFORE (-2 (*)) ; REMCOHORT ("lajati") ; ADD (last) (<<<) ;',
    ],
)
def test_rules_on_whole_cohorts(grammar, assert_same):
    assert_same(grammar, WORDS)


@pytest.mark.parametrize(
    "grammar",
    [
        "ADD (a) (<W=>5>) ; ADD (b) (<W=<3>) ; ADD (c) (<W==7>) ; ADD (d) (<W!3>) ;",
        "ADD (k) (<W:1>) ;",
        "ADD (k) (*) (1 (*) LINK -1 _ATTACHTO_) ; ADDRELATION (r) (*) TO (0 _ATTACHTO_) ;",
        'DELIMITERS = "<crni>" ; ADD (k) (*) (@1< (adj)) ; ADD (j) (*) (@-1> (v)) ;',
        "SELECT SUB:* (n) ; ADD SUB:+1 (k) (*) ;",
        "SECTION a : UNSAFE ;\nSECTION\nREMOVE (v) ;\nSECTION : ;\nREMOVE (adj) ;",
        "SECTION : SUB:1 ;\nREMOVE SUB:0 (v) ;",
        "ADD (k) (*) (0 (META:<p.*>r)) ;",
    ],
)
def test_sets_positions_and_options(grammar, assert_same):
    assert_same(grammar, WORDS + "<p>\n")


@pytest.mark.parametrize("position", ["*1SN", "*1N", "p*SN", "p*N", "slS"])
def test_self_and_barriers(position, assert_same):
    assert_same(f"ADD (k) (*) ({position} (v) OR (adj) BARRIER (n)) (NOT p (x)) ;", TREE)


@pytest.mark.parametrize("level", ["0", "1", "*"])
def test_a_reading_is_active_with_all_its_levels(level, assert_same):
    # The variable keeps vislcg3 from taking a set that failed once to fail again.
    tests = product(["0T", "0t", "0T/1", "0t/1", "0T/*", "0t/*"], ["adj", "v"])
    rule = "SELECT SUB:{} (adj) OR (v) OR (VAR:no) (0 (k{})) ({} ({}) OR (VAR:no)) ;\n"
    rules = [rule.format(level, i, *test) for i, test in enumerate(tests)]
    cohort = '"<a>"\n\t"a" adj k{}\n\t\t"b" v\n\t"c" n\n\t\t"d" n\n'
    assert_same("".join(rules), "".join(map(cohort.format, range(len(rules)))))


def test_splitting_a_cohort_that_is_its_own_parent(assert_same):
    grammar = 'SETPARENT ALLOWLOOP (n) TO (0 (*)) ; SPLITCOHORT ("<x>" "x" "<y>" "y") (n) ;'
    assert_same(grammar, TREE)


def test_sets_see_the_relations_of_the_input(assert_same):
    related = stream("a / a n ID:5 R:subj:7 / a n ID:5", "b / b v ID:7")
    assert_same("ADD (k) (/^R:subj:/r) (r:subj (v)) ;", related)


def test_a_section_past_the_last_is_another_pass():
    processor = StreamProcessor(parse_grammar("SECTION\nADD (k) (v) ;"), sections=[1, 2, 3])
    assert b'"lajati" v k k k\n' in processor.feed(WORDS.encode()) + processor.finish()


@pytest.mark.parametrize("side", ["BEFORE", "AFTER"])
def test_in_a_batch_a_placed_tag_comes_after_the_code(side):
    grammar = parse_grammar(f"ADD (k) {side} (n) (*) ;")
    engine = Disambiguator(grammar, str.split, " ".join, "new")
    assert engine.run(["a"], ["a\tn nom\told"], [0, 1])[0] == {0: "a\tn nom\told\tk"}


@pytest.mark.parametrize(
    "grammar",
    [
        "ADD (k) AFTER (nom n) (n) ; ADD (j) AFTER (adj <W:3>) (adj) ;",
        "SETPARENT (v) TO ((-1 (adj)) OR (NOT 9 (*))) ;",
        "MAP (k) (n) (-1A (adj)) ; ADD (j @k) (adj) (1A (*)) ;",
        "PROTECT (v) ; SELECT (adj) - (nom) ;",
        "PROTECT (acc) ; COPY (k) (adj) (1A (n acc)) ; REMOVE (nom) OR (v) ;",
        "ADDRELATION (r) (acc) TO (-1 (*)) ; REMRELATION (r) (acc) TO (-1 (*)) ;"
        "ADD (k) (*) (Sr:r (acc)) ;",
        'REPLACE (k) (<<<) ; MERGECOHORTS ("<j>" "j" j) ("mali") WITH (1 (*)) ; ADD (e) (<<<) ;',
    ],
)
def test_rules_that_meet_what_another_has_left(grammar, assert_same):
    assert_same(grammar, WORDS)


def test_a_copy_goes_on_with_no_place_for_its_tags():
    """vislcg3 crashes here."""
    processor = StreamProcessor(parse_grammar("COPY (k) EXCEPT (nom) AFTER (nom) (nom) ;"))
    output = processor.feed(stream("pas / pas n nom").encode()) + processor.finish()
    assert output.decode().split() == stream("pas / pas n nom / pas n k").split()
