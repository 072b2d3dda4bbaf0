import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hr_depparse.cg import GrammarError, StreamProcessor, parse_grammar, read_grammar


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("SELECT (a) ;\n  REMOVE Noun ;", "2:10: the set 'Noun' is not defined"),
        ("LIST A = a ;\nLIST A = b ;", "2:6: the set 'A' has another definition at <grammar>:1"),
        ("LIST A = a", "1:10: this list has no closing ';'"),
        ("LIST A = ;", "1:10: a list needs at least one tag"),
        ('LIST A = "a ;', "1:10: this quotation mark is not closed"),
        ("LIST A = (a b ;", "1:15: expected a tag or ')', found ';'"),
        ("SELECT () ;", "1:8: () is empty"),
        ("SELECT (a) (1 (b) ;", "1:19: expected ')' to close the context"),
        ("SELECT (a) (next (b)) ;", "1:13: expected a position such as -1, 1C or *1, found 'next'"),
        ("SELECT (a) (99999999999 (b)) ;", "1:13: the position '99999999999' is more than"),
        ("SELECT (a) (O (b)) ;", "1:13: the letter 'O' is not a position; is it meant to be 0?"),
        ("LIST Adj = a ; SELECT Adj (Adj) ;", "1:28: expected a position such as"),
        ("LIST N = a ; SELECT N (NOT N + N) ;", "1:28: expected a position such as"),
        ("SELECT (a) (NOT NOT 1 (b)) ;", "1:17: expected a position such as"),
        ('"<a>" word SELECT (a) ;', "1:7: expected a rule, a set or a section, found 'word'"),
        ("SELEKT (a) ;", "1:1: expected a rule, a set or a section, found 'SELEKT'"),
        ("SECTION one\nSELECT (a) ;", "2:1: expected ';' after the section's name 'one'"),
        ('SELECT ("(a"r) ;', '1:9: in the regular expression "(a"r: missing )'),
        ("APPEND (n) (a) ;", '1:8: the tags of APPEND must start with a "lemma"'),
        ("ADD (a) + (b) (c) ;", "1:5: only OR can join"),
        ("REMOVE SAFE UNSAFE (a) ;", "1:13: the rule option UNSAFE contradicts"),
        ("SELECT (a) (T:t) ;", "1:13: the template 't' is not defined"),
        ("JUMP (there) (a) ;", "1:6: there is no anchor 'there'"),
        ("STATIC-SETS = A ;", "1:15: the set 'A' is not defined"),
        ("SELECT (a) (1p (b)) ;", "1:13: the position '1p' has both an offset and a dependency"),
        ('OPTIONS += strict-wordforms ; STRICT-TAGS += a ; "<b>" SELECT (a) ;', "not among the"),
        ('OPTIONS += strict-regex ; STRICT-TAGS += a ; SELECT (".*"r) ;', "not among the"),
        ("STRICT-TAGS += a ; LIST-TAGS += b ; SELECT b ;", "b is not among the STRICT-TAGS"),
        ("LIST-TAGS += a ; SELECT a ; LIST a = b ;", "'a' has another definition"),
        ("SELECT (a) (NONE c (b) LINK 1 (c)) ;", "nothing can be linked to a test with NONE"),
        ("SETPARENT (a) (1 (b)) ;", "1:23: expected TO or FROM after the target of SETPARENT"),
        ('ADDCOHORT ("b") AFTER (a) ;', '1:11: the tags of ADDCOHORT must start with a "<form>"'),
        ("ADD SUB:* (b) (a) ;", "1:1: ADD cannot change all levels at once"),
        ("ADD (<b>v) (a) ;", "1:6: the variable string <b>v has no $1"),
        ("STRICT-TAGS += a ; SELECT (a b) ;", "1:30: the tag b is not among the STRICT-TAGS"),
        ("OPTIONS += no-inline-sets ; SELECT (a) ;", "1:36: the option no-inline-sets forbids"),
        ("SELECT (a) " + "(" * 5000, "contexts are nested more than 100 deep"),
        ("SELECT (a) (1 (a)" + " LINK 1 (a)" * 5000, "contexts are nested more than 100 deep"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_has_its_place_and_cause(text, message):
    with pytest.raises(GrammarError, match="^<grammar>:.*" + re.escape(message)):
        parse_grammar(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("EXTERNAL ONCE /bin/true (a) ;", "EXTERNAL"),
        ('"<a>" copycohort (b) (a) TO (1 (b)) ;', "COPYCOHORT"),
        ("SELECT (a)\nWITH (a) { ADD (b) (*) ; } ;", "WITH"),
        ("TEXT-DELIMITERS = /x/r ;", "TEXT-DELIMITERS"),
        ("OPTIONS += ordered ;", "ordered"),
        ("REMOVE NOMAPPED (a) ;", "NOMAPPED"),
        ("REPLACE (a) BEFORE (b) (c) ;", "BEFORE"),
        ("SELECT (a) (B (b)) ;", "the bag of tags"),
        ("SELECT (a) (1f (b)) ;", "optional numeric tags"),
        ("IFF (a) (1A (b)) ;", "IFF with the position letter A"),
        ("TEMPLATE t = 1A (b) ; IFF (a) (T:t) ;", "IFF with the position letter A"),
        ("SELECT (a) (NOT 1A (b)) ;", "letter A under NOT"),
        ("SELECT (a) (NEGATE (1 (b) LINK 1A (c)) OR (2 (b))) ;", "letter A under NOT or NEGATE"),
        ("SELECT (a) (1A (b) LINK (1A (c)) OR (1 (b))) ;", "two tests"),
        ("SELECT (a) (1A (b)) (2A (b)) ;", "two tests"),
        ("SELECT (a) (T:t) ; TEMPLATE t = 1A (b) LINK (1 (c)) OR (T:t) ;", "two tests"),
        ("SETPARENT (a) (1A (b)) TO (1 (c)) ;", "A in the tests of the target of SETPARENT"),
        ("ADD SUB:1 (k) (a) (1A (b)) ;", "A in a rule with SUB:"),
        ("SUBSTITUTE (<W=MAX>) (b) (a) ;", "MIN or MAX among the tags that SUBSTITUTE"),
        ("SWITCH (a) WITH (1 (b)) (1 _SAME_BASIC_) ;", "_SAME_BASIC_ in the tests of a second"),
        ("DELIMIT (a) (-1A (b)) ;", "DELIMIT with the position letter A"),
        ("COPY SUB:1 (a) (b) ;", "COPY with SUB:"),
        ("IFF (a) ; PROTECT (b) ;", "IFF in a grammar with PROTECT"),
        ('ADDCOHORT ("<k>") AFTER (a) ;', "a cohort with no reading in ADDCOHORT"),
        ('SPLITCOHORT ("<k>" "<l>" "l") (a) ;', "a cohort with no reading in SPLITCOHORT"),
        ('REMCOHORT (a) ; PARENTHESES = ("<(>" "<)>") ;', "REMCOHORT in a grammar with PAREN"),
        ('PARENTHESES = ("<(>" "<)>") ; DELIMIT (a) ; ADD ENCL_FINAL (k) (b) ;', "DELIMIT in a"),
        ('PARENTHESES = ("<(>" "<)>") ; DELIMIT (a) ; ADD ENCL_INNER (k) (b) ;', "and ENCL_INNER"),
        ("SETPARENT (a) TO (NEGATE *1 (_MARK_)) ;", "_TARGET_ under a NEGATE"),
        ("SETPARENT (a) TO ((NONE c (b)) OR (1 (b))) ;", "NONE in an alternative"),
        ("MOVE (a) (-1X (b)) BEFORE (*2x (c)) ;", "a mark that MOVE sets"),
        ('ADD ("a.*"r) (a) ;', "regular expression"),
        ("ADD (VAR:a) (a) ;", "variable"),
        ("SET S = (a) + (b) ; ADD $$S (a) ;", "unified set"),
        ("SELECT (/a/l) ;", "line-matching"),
        ("SELECT (a) (0 (LVAR:x)) ;", "variable LVAR:x"),
        ("SELECT (a) (0 (VAR:x=/y/r)) ;", "pattern in the variable"),
        ("SELECT (a) (0 (VAR:*)) ;", "pattern in the variable"),
        ("SETVARIABLE (a) (VSTR:$1) (b) ;", "a variable string in SETVARIABLE"),
        ("REMVARIABLE (VSTR:$1) (b) ;", "a variable string in REMVARIABLE"),
        ("SELECT (a) (r:/b/r (c)) ;", "the pattern in the position"),
        ("SELECT (a) (NONE *1 (b)) ;", "ALL or NONE"),
        ("SELECT (a) (ALL (c (b)) OR (s (b))) ;", "ALL or NONE"),
        ("SELECT (a) (NOT *1S (b)) ;", "NOT before a scan with S"),
        ("SELECT (a) (@1<> (b)) ;", "all of @, < and >"),
        ('PARENTHESES = ("(" ")") ;', 'anything but a "<form>"'),
        ("ADD (ID:4) (a) ; SELECT (a) (r:b (c)) ;", "ID:4 in a grammar with relations"),
        ("SELECT (a) (1 _C1_) ;", "_C1_"),
        ('SELECT ("\\\\p{Greek}"r) ;', "Greek"),
    ],
)
def test_the_rest_of_cg3_is_refused_by_name(text, name):
    with pytest.raises(GrammarError, match=rf":\d+:\d+: .*{re.escape(name)}.* is not supported"):
        parse_grammar(text)


def test_sets_may_not_nest_without_end():
    text = "LIST S0 = a b ;" + "".join(f"SET S{i + 1} = S{i} + S{i} ;" for i in range(200))
    with pytest.raises(GrammarError, match="sets are nested more than 100 deep"):
        parse_grammar(text)


@pytest.fixture
def main(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/sets.cg3").write_text("LIST A = a ;")
    (tmp_path / "parts/rules.cg3").write_text("INCLUDE sets.cg3 ;\n\nADD (x) A ;")
    (tmp_path / "main.cg3").write_text("SECTION\nINCLUDE parts/rules.cg3 ;\nSELECT A ;")
    return tmp_path / "main.cg3"


def test_includes_are_relative_to_the_including_file(main, ours, vislcg3):
    stream = '"<w>"\n\t"l" a\n\t"m" c\n'
    assert ours(main, stream, True) == vislcg3(main, stream, True).stdout.decode()


def test_sources_are_all_that_a_grammar_needs(main):
    sources = read_grammar(main).sources
    assert list(sources) == ["main.cg3", "parts/rules.cg3", "parts/sets.cg3"]
    places = [(rule.file, rule.line) for rule in parse_grammar(sources).rules]
    assert places == [("parts/rules.cg3", 3), ("main.cg3", 3)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"INCLUDE ../main.cg3 ;", "sets.cg3:1:9: '../main.cg3' includes itself"),
        (b"INCLUDE gone.cg3 ;", "sets.cg3:1:9: cannot read the grammar '.*gone.cg3'"),
        (b"# \xc5\xbe\nLIST A = \xe8 ;", "sets.cg3, line 2: byte 0xE8 is not valid utf-8"),
        (b"CG3B\0\0", "sets.cg3: a binary grammar is not supported"),
    ],
)
def test_a_fault_in_an_included_file_names_that_file(main, data, message):
    (main.parent / "parts/sets.cg3").write_bytes(data)
    with pytest.raises(GrammarError, match=message):
        read_grammar(main)


def test_a_grammar_may_use_or_redefine_the_sets_of_its_base():
    base = parse_grammar("LIST A = a ; LIST B = b ;")
    first, second = parse_grammar("LIST B = c ; SELECT A ; SELECT B ;", base=base).rules
    assert first.target is base.sets["A"]
    assert second.target is not base.sets["B"]


WORDS = """SELECT ADD APPEND SUBSTITUTE LIST SET SECTION A $$A &&A = ; ( ) (a) (*) (^a) ("a")
(".*"r) OR + - ∩ \\ NOT LINK BARRIER 1 *0C ² " # : UNSAFE /[/r"""


@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=12))
def test_any_text_is_a_grammar_or_a_clear_error(words):
    try:
        processor = StreamProcessor(parse_grammar("LIST A = a b ;\n" + " ".join(words)))
    except GrammarError as error:
        assert re.match(r"<grammar>:2:\d+: \S", str(error))
    else:
        assert processor.feed(b"text\n") == b"text\n"
