"""Write the valency lexicon of a treebank, as a text file to edit."""

from pathlib import Path

from spacy.vocab import Vocab

from hr_depparse.components.reranker import induce_valency
from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import read_gold


def main(train: Path, output: Path) -> None:
    """Read the trees in TRAIN, a CoNLL-U file, and write their verbs' frames to OUTPUT."""
    text = induce_valency(read_gold(Vocab(), train))
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    run_script(main)
