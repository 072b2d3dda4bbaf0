import select
import signal
import subprocess
import sys

import pytest

STREAM = '"<more>"\n\t"more" n nom\n\t"moriti" vb\n'
PROGRAM = """
import atexit, sys, typer
heavy = {"spacy", "numpy", "rich"} - set(sys.modules)  # typer 0.16 imports rich itself
atexit.register(lambda: print(*heavy & set(sys.modules), end=""))
from hr_depparse.cli import main
main()
"""


@pytest.fixture
def cg(tmp_path):
    """Run the command. Any heavy module that it imported is named at the end of its output."""

    def run(grammar, *options, stream=STREAM.encode()):  # noqa: B008
        if grammar is not None:
            (tmp_path / "my.cg3").write_text(grammar)
        command = [sys.executable, "-c", PROGRAM, "cg", "--grammar", "my.cg3", *options]
        done = subprocess.run(command, input=stream, capture_output=True, cwd=tmp_path)
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    return run


def test_the_stream_is_filtered(cg):
    assert cg("REMOVE (vb) ;") == (0, '"<more>"\n\t"more" n nom\n\n', "")


def test_a_trace_keeps_what_was_removed(cg):
    _, output, _ = cg("\nREMOVE:no-verb (vb) ;", "--trace")
    assert output == '"<more>"\n\t"more" n nom\n;\t"moriti" vb REMOVE:2:no-verb\n\n'


@pytest.mark.parametrize(
    ("grammar", "stream", "message"),
    [
        (None, STREAM.encode(), "cannot read the grammar 'my.cg3'"),
        ("REMOVE Verb ;", STREAM.encode(), "my.cg3:1:8: the set 'Verb' is not defined"),
        ("REMOVE (vb) ;", b"\xc5\xbe\n\xff\n", "standard input, line 2: byte 0xFF"),
        ("REMOVE (vb) ;", b"%PDF-1.4\n", "standard input is a PDF"),
        ('SECTION\nAPPEND ("a" x) (n) ; REMOVE (x) ;', STREAM.encode(), "do not settle"),
    ],
)
def test_a_mistake_gets_one_line(cg, grammar, stream, message):
    status, output, error = cg(grammar, stream=stream)
    assert (status, output, error.count("\n")) == (1, "", 1)
    assert message in error


@pytest.fixture
def piped(tmp_path):
    (tmp_path / "my.cg3").write_text('DELIMITERS = "<more>" ; REMOVE (vb) ;')
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    processes = []

    def start(*options):
        command = [sys.executable, "-m", "hr_depparse", "cg", "-g", tmp_path / "my.cg3", *options]
        processes.append(subprocess.Popen(command, bufsize=0, **pipes))
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


@pytest.mark.parametrize(
    ("encoding", "newline", "options"),
    [("utf-8", "\r", []), ("utf-16", "\r\n", []), ("cp1250", "\n", ["--encoding", "cp1250"])],
)
def test_a_pipe_is_answered_by_the_window_until_ctrl_c(piped, encoding, newline, options):
    process = piped(*options)
    stream = f'{STREAM}"<ž>"\n'.replace(" nom", " š").replace("\n", newline)
    process.stdin.write(stream.encode(encoding))
    assert select.select([process.stdout], [], [], 60)[0]
    assert process.stdout.read(100).decode() == '"<more>"\n\t"more" n š\n\n'
    process.send_signal(signal.SIGINT)
    assert (process.wait(60), process.stderr.read()) == (130, b"")


def test_a_closed_pipe_ends_quietly(piped):
    process = piped()
    process.stdout.close()
    process.stdin.write(STREAM.encode() * 2)
    process.wait(60)
    assert process.stderr.read() == b""


def test_the_apertium_stream_and_its_options(cg):
    stream = b"^More/more<n><nom>/moriti<vb>/mora<n>$\n"
    options = ["--stream", "apertium", "--surface-case", "--no-forms", "--first-reading"]
    assert cg("REMOVE (nom) ;", *options, stream=stream) == (0, "^Moriti<vb>$\n", "")
    assert cg(None, "--stream", "apertium", stream=b"^a/a<n>$\0^b/b<n>$")[1] == "^a/a<n>$\0^b/b<n>$"
    assert "need --stream apertium" in cg(None, "--generation")[2]


def test_a_stream_with_no_cohort_gets_a_warning(cg):
    code, output, errors = cg("REMOVE (vb) ;", stream=b"^a/a<n>/a<vb>$\n")
    assert (code, output) == (0, "^a/a<n>/a<vb>$\n")
    assert "has no cohort" in errors and "--stream apertium" in errors


def test_colour_codes_are_dropped(cg):
    coloured = STREAM.replace("vb", "\x1b[1;31mvb\x1b[0m").encode()
    assert cg("REMOVE (vb) ;", stream=coloured) == (0, '"<more>"\n\t"more" n nom\n\n', "")


def test_sections_are_chosen_by_number(cg):
    grammar = "SECTION\nADD (one) (n) - (one) ;\nSECTION\nADD (two) (n) ;"
    assert " nom one\n" in cg(grammar, "--sections", "1")[1]
    assert " nom two\n" in cg(grammar, "--sections", "2-2")[1]
    assert "rising numbers" in cg(grammar, "--sections", "2,1")[2]
