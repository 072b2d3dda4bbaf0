"""Write the grammar's lists of transitive, intransitive and reflexive verbs."""

from pathlib import Path

from hr_depparse.training.command import run_script
from hr_depparse.training.grammar.valency import count_complements, format_valency
from hr_depparse.training.treebank import read_treebank


def main(train: Path, output: Path) -> None:
    """Read the trees in TRAIN and write lists of verb lemmas to OUTPUT, a .cg3 file."""
    counts = count_complements(read_treebank(train))
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(format_valency(counts), encoding="utf-8")


if __name__ == "__main__":
    run_script(main)
