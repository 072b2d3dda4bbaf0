"""Learn the grammar's `learned` section from tagged sentences."""

from pathlib import Path

from hr_depparse.cg import read_grammar
from hr_depparse.components.cg import CROATIAN_GRAMMAR
from hr_depparse.training.command import run_script
from hr_depparse.training.grammar.sample import read_with_held_out
from hr_depparse.training.grammar.section import learn_section


def main(
    held_out: Path,
    output: Path,
    corpora: list[Path],
    grammar: Path = CROATIAN_GRAMMAR,
    max_rules: int = 200,
) -> None:
    """Write rules to OUTPUT, a .cg3 file.

    HELD_OUT is the lexicon step's file of readings for CORPORA, which must be in the same order.
    """
    section = learn_section(read_grammar(grammar), read_with_held_out(corpora, held_out), max_rules)
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(section, encoding="utf-8")


if __name__ == "__main__":
    run_script(main)
