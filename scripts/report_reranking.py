"""Measure a graph parser's k best trees, head confidence and valency reranking."""

from pathlib import Path

import spacy
import srsly
import typer

from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import create_reader
from hr_depparse.training.graph_trial import Trial, calibration_error, errors_in_lowest_tenth


def main(
    model: str,
    corpus: str,
    output: Path | None = typer.Option(None, help="Write the figures here too, as JSON."),  # noqa: B008
) -> None:
    """Parse the gold tokens of CORPUS, a CoNLL-U file, with the pipeline MODEL."""
    nlp = spacy.load(model)
    trial = Trial(nlp, create_reader(corpus)(nlp))
    confidences, is_right = trial.confidences()
    figures = {
        "UAS of the first tree": trial.oracle_uas(1),
        "UAS of the best of 10 trees": trial.oracle_uas(10),
        "Wrong heads in the least confident tenth": errors_in_lowest_tenth(confidences, is_right),
        "Calibration error": calibration_error(confidences, is_right),
    }
    for name, figure in figures.items():
        print(f"{name}: {figure:.2f}%")

    reranker = trial.parser.reranker
    by_rule = {}
    for rule in ("off", "ranks", "weight"):
        reranker.rule = rule
        trial.parse_again()
        by_rule[rule] = trial.scores()
    print(f"\nReranking with {len(reranker.lexicon)} verbs; the weight is {reranker.weight}.\n")
    print("| Rule |", " | ".join(by_rule["off"]), "|")
    print("|---" * (1 + len(by_rule["off"])) + "|")
    for rule, scores in by_rule.items():
        print(f"| {rule} |", " | ".join(f"{score:.2f}" for score in scores.values()), "|")
    if output:
        output.parent.mkdir(parents=True, exist_ok=True)
        srsly.write_json(output, {**figures, "Reranking": by_rule})


if __name__ == "__main__":
    run_script(main)
