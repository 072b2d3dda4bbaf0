"""Tune a trained graph parser's guide bonuses, temperature and valency weight."""

from pathlib import Path

import spacy

from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import create_reader
from hr_depparse.training.graph_trial import Trial


def main(model: str, dev: str, output: Path) -> None:
    """Save the pipeline MODEL to OUTPUT with the settings that do best on DEV, a CoNLL-U file."""
    nlp = spacy.load(model)
    trial = Trial(nlp, create_reader(dev)(nlp))
    settings = trial.tune()
    for name, value in settings.items():
        print(f"{name} = {value}")
    spacy.load(model, config={"components": {trial.parser.name: settings}}).to_disk(output)


if __name__ == "__main__":
    run_script(main)
