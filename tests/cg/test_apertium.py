"""The Apertium stream, against cg-proc."""

import os
import random
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hr_depparse.cg import ApertiumFormat, StreamProcessor, parse_grammar
from hr_depparse.cg.sets import lists_in

SEEDS = int(os.environ.get("CG_SEEDS", 40))
FeatureMaker = runpy.run_path(str(Path(__file__).with_name("test_random_features.py")))[
    "FeatureMaker"
]
FAMILIES = ["levels", "origin", "cohorts", "moves", "readings", "windows", "dependencies"]
FORMS = ["a", "Ab", "ČB", "a b", "A1", "aB", r"a\/b", r"\^", "@a", "McA"]
LEMMAS = ["a", "ab", "Čb", "ba", "*ab", r"a\/b", "a# b", "Mca"]
BLANKS = [" ", " ", " ", "", "\n", ", ", "[<p>^$]", r" \^ ", " [[t:b:1]]"]

# Debian ships these compiled, and vislcg3 turns them back into text. They are GPL, so no part of
# them may enter this repository. The last has rules for sub-readings.
PACKAGED = ["hbs-eng", "br-fr", "por-cat"]


def run(grammar, stream, flags=""):
    apertium = ApertiumFormat("w" in flags, "n" not in flags, "g" in flags, "1" in flags)
    processor = StreamProcessor(parse_grammar(grammar), trace="t" in flags, apertium=apertium)
    return (processor.feed(stream.encode()) + processor.finish()).decode()


@pytest.fixture
def cg_proc(tmp_path):
    if not shutil.which("cg-proc"):
        pytest.skip("needs cg-proc, from Debian's cg3")

    def run_theirs(grammar, stream, flags=""):
        source, binary = tmp_path / "grammar.cg3", tmp_path / "grammar.bin"
        source.write_text(grammar, encoding="utf-8")
        subprocess.run(["cg-comp", source, binary], check=True, capture_output=True)
        command = ["cg-proc", *(f"-{flag}" for flag in flags), binary]
        done = subprocess.run(command, input=stream.encode(), capture_output=True, check=True)
        return done.stdout.decode()

    return run_theirs


def random_unit(maker):
    def part():
        tags = [f"<{tag}>" for tag in maker.reading("").split()[1:]]
        return maker.choice(LEMMAS) + "".join(tags) + "# up" * (bool(tags) and maker.chance(0.1))

    # cg-proc may print two like copies of a reading with sub-readings, where we print one.
    sizes = [1] if maker.has("readings") else [1, 1, 1, 2, 3]
    readings = ["+".join(part() for _ in range(maker.choice(sizes))) for _ in range(4)]
    form = "." if maker.chance(0.15) else maker.choice(FORMS) + "<x>" * maker.chance(0.02)
    return f"{maker.choice(BLANKS)}^{'/'.join([form, *readings[: maker.randint(1, 4)]])}$"


def make_case(seed):
    maker = FeatureMaker(seed)
    maker.choose_families([FAMILIES[seed % len(FAMILIES)]])
    grammar = "SUBREADINGS = LTR ;\n" * maker.chance(0.3) + maker.grammar()
    stream = "".join(random_unit(maker) + "\0" * maker.chance(0.02) for _ in range(40))
    return grammar, stream + "\n", "".join(flag for flag in "wng1t" if maker.chance(0.3))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_same_as_cg_proc(seed, cg_proc):
    case = make_case(seed)
    assert run(*case).split("$") == cg_proc(*case).split("$")


@pytest.mark.parametrize("flags", ["", "g"])
def test_untranslated_words_and_relations(flags, cg_proc):
    case = "ADD (k) (*) (r:a (*)) ;", r"^a/@a<n><ID:5><R:a:7>$ ^\@b/\@b<n><ID:7>$", flags
    assert run(*case) == cg_proc(*case)


def test_variables_come_from_blanks(cg_proc):
    grammar = 'DELIMITERS = "<.>" ; ADD (x) (*) (0 (VAR:a=b)) ; ADD (y) (*) (0 (VAR:c)) ;'
    stream = "[<STREAMCMD:SETVAR:a=b,c>]^./.<n>$[<STREAMCMD:REMVAR:c>]^./.<n>$\0^a/a<n>$"
    expected = cg_proc(grammar, stream)
    assert run(grammar, stream) == expected
    assert (expected.count("<x>"), expected.count("<y>")) == (2, 1)


@pytest.mark.parametrize("commas", [(), (100, 268), (100, 298, 320), (299, 320), (300, 320)])
def test_a_long_window_is_cut_as_in_cg_proc(commas, cg_proc):
    grammar = 'DELIMITERS = "<.>" ; SOFT-DELIMITERS = "<,>" ; ADD (first) (*) (-1 (>>>)) ;'
    stream = " ".join("^,/,<cm>$" if i in commas else "^a/a<n>$" for i in range(1, 1100))
    assert run(grammar, stream).split("$") == cg_proc(grammar, stream).split("$")


def test_a_nul_is_answered_at_once():
    processor = StreamProcessor(parse_grammar("REMOVE (v) ;"), apertium=ApertiumFormat())
    assert processor.feed(b"^a/a<n>/a<v>$ \0") == b"^a/a<n>$ \0"


@given(st.lists(st.integers(0, 70), max_size=6))
def test_input_may_be_cut_anywhere(cuts):
    stream = r"\^ [č]^čaj/čaj<n>/č<v>+a\/<x>$ [[t]]^./.<sent>$ž"
    data, bounds = stream.encode(), [0, *sorted(cuts), 1000]
    processor = StreamProcessor(parse_grammar("REMOVE (n) ;"), apertium=ApertiumFormat())
    pieces = [processor.feed(data[start:end]) for start, end in zip(bounds, bounds[1:])]
    assert b"".join(pieces) + processor.finish() == stream.replace("/čaj<n>", "").encode()


@pytest.mark.parametrize(
    ("stream", "message"),
    [
        ("^a/a<n>$\n^b/b<n>\n", r"line 2 of the input: the \^ here has no \$"),
        ("\n\na $ b", r"line 3 of the input: a \$ has no \^"),
        ("^a/a<n/b<v>$", "line 1 of the input: the tag <n has no >"),
        ("^a/" + "+a<n>" * 1002 + "$", "line 1 of the input: .* more than 1000 sub-readings"),
    ],
    ids=range(4),
)
def test_a_broken_stream_is_refused_with_its_line(stream, message):
    with pytest.raises(ValueError, match=message):
        run("", stream)


def text_for(grammar, size):
    """Words that the grammar names, so that its rules have something to do."""
    tags = [tag for named in grammar.sets.values() for part in lists_in(named)
            for member in part.members for tag in member]  # fmt: skip
    words = [found[1] for tag in tags if (found := re.fullmatch(r'"<?(\w+)>?"', tag.text))]
    rng = random.Random(0)
    return " ".join(rng.choice(words) + rng.choice([""] * 12 + [".", ","]) for _ in range(size))


@pytest.mark.parametrize("pair", PACKAGED)
def test_a_grammar_of_apertium_on_its_analyser(pair, cg_proc, tmp_path):
    folder = Path(f"/usr/share/apertium/apertium-{pair}")
    if not folder.exists():
        pytest.skip(f"needs Debian's {folder.name}")
    source = tmp_path / "dumped.cg3"
    dump = ["vislcg3", "-g", folder / f"{pair}.rlx.bin", "--grammar-only", "--grammar-out", source]
    subprocess.run(dump, check=True, capture_output=True)
    grammar = source.read_text(encoding="utf-8")
    text = text_for(parse_grammar(grammar), 1500) + "\n"
    analyse = ["lt-proc", "-w", folder / f"{pair}.automorf.bin"]
    done = subprocess.run(analyse, input=text.encode(), capture_output=True, check=True)
    stream = done.stdout.decode()
    expected = cg_proc(grammar, stream, "w").split("$")
    assert run(grammar, stream, "w").split("$") == expected
    assert sum(a != b for a, b in zip(stream.split("$"), expected)) > 100
