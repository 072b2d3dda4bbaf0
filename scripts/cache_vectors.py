"""Cache a trained encoder's vectors and tags for a CoNLL-U file."""

from pathlib import Path

import spacy
import typer
from spacy.util import fix_random_seed

from hr_depparse.training.cached import write_cache
from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import create_reader


def main(
    model: Path,
    corpus: str,
    output: Path,
    held_out: str = typer.Option("", help="Cross-validated readings, for the training file."),
    noise: float = typer.Option(0.0, help="The dropout rate, for the training file."),
    copies: int = typer.Option(1, help="How often to encode the file, each time with new noise."),
) -> None:
    fix_random_seed(0)
    nlp = spacy.load(model)
    examples = list(create_reader(corpus, held_out=held_out)(nlp))
    write_cache(nlp, examples * copies, output, noise)


if __name__ == "__main__":
    run_script(main)
