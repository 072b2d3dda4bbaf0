"""Report how well the grammar disambiguates a split with gold tokens, in all and rule by rule."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import typer

from hr_depparse.cg import Grammar, read_grammar
from hr_depparse.components.cg import CROATIAN_GRAMMAR
from hr_depparse.morphology.analyzer import Analyzer
from hr_depparse.training.command import run_script
from hr_depparse.training.grammar.sample import SampleWord, disambiguate, read_with_analyzer
from hr_depparse.training.grammar.scores import count_rules, percent, score

STAGES = {
    "Analyser alone": [],
    "Safe rules": ["cleanup", "safe"],
    "With heuristics": ["cleanup", "safe", "heuristics"],
}
WHOLE = "Whole grammar"


def main(
    lexicon: Path, gold: Path, output: Path | None = None, grammar: Path = CROATIAN_GRAMMAR
) -> None:
    """Score the readings of GOLD, a CoNLL-U file. Prints Markdown, or writes it to --output."""
    rules = read_grammar(grammar)
    sentences = read_with_analyzer(gold, Analyzer.from_bytes(lexicon.read_bytes()))
    grammars = {stage: rules.with_sections(names) for stage, names in STAGES.items()}
    results = {
        stage: list(chain.from_iterable(disambiguate(part, sentences)))
        for stage, part in {**grammars, WHOLE: rules}.items()
    }
    lines = [f"# The grammar on {gold.name}", "", "Punctuation is not counted.", ""]
    lines += [*format_table(stage_rows(results)), "", "## Rules", ""]
    lines += format_table(rule_rows(rules, results[WHOLE]))
    report = "\n".join(lines) + "\n"
    if output is None:
        typer.echo(report, nl=False)
    else:
        output.parent.mkdir(parents=True, exist_ok=True)
        output.write_text(report, encoding="utf-8")


def stage_rows(results: dict[str, list[SampleWord]]) -> Iterator[list[str]]:
    yield ["Level", "Stage", "Precision", "Recall", "F", "Resolved", "Wrong tags removed"]
    for level, letters in (("Part of speech", 1), ("Full MSD", None)):
        scores = [score(words, letters) for words in results.values()]
        for stage, s in zip(results, scores):
            removed = percent(scores[0].wrong - s.wrong, scores[0].wrong)
            figures = (s.precision, s.recall, s.f, percent(s.resolved, s.words), removed)
            yield [level, stage, *(f"{figure:.2f}" for figure in figures)]


def rule_rows(grammar: Grammar, words: list[SampleWord]) -> Iterator[list[str]]:
    """The rules that remove readings. Those of `functions` remove only function tags."""
    fired, gold_lost = count_rules(words)
    yield ["Section", "Rule", "Fires", "Removes gold", "%"]
    for rule in grammar.rules:
        if rule.keyword in ("SELECT", "REMOVE", "IFF") and rule.section.name != "functions":
            name = rule.name or f"{Path(rule.file).name}:{rule.line}"
            share = f"{percent(gold_lost[name], fired[name]):.1f}"
            yield [rule.section.name, name, str(fired[name]), str(gold_lost[name]), share]


def format_table(rows: Iterable[list[str]]) -> list[str]:
    head, *body = rows
    return [f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body)]


if __name__ == "__main__":
    run_script(main)
