"""Score pipelines on entities, tweets, Serbian and web text, with gold tokens and sentences.

Any spaCy pipeline will do, so hr_core_news_lg can stand beside ours.
"""

from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from hr_depparse.evaluation import evaluate
from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import bare_copy, read_gold

METRICS = ("UPOS", "XPOS", "Lemmas", "LAS", "Entities")


def figures(nlp: Language, file: Path) -> list[str]:
    """One for each of METRICS that both the file and the pipeline have."""
    gold = list(read_gold(nlp.vocab, file))
    docs = list(nlp.pipe(map(bare_copy, gold), batch_size=200))
    scores = evaluate(gold, docs, deriv_as_per=True).metrics
    is_given = dict.fromkeys(METRICS, any(doc.has_annotation("TAG") for doc in gold))
    is_given["Entities"] = any(map(has_entities, docs))
    return [f"{100 * scores[m].f1:.2f}" if m in scores and is_given[m] else "" for m in METRICS]


def has_entities(doc: Doc) -> bool:
    return bool(doc.ents or doc.spans.get("entities"))


def is_pipeline(path: Path) -> bool:
    """A saved one, or the name of an installed one."""
    return (path / "config.cfg").exists() or str(path) in spacy.util.get_installed_models()


def main(pipelines: list[Path], corpus: Path = Path("corpus"), split: str = "test") -> None:
    """A pipeline or a file that the workflow has not made is passed over."""
    names = (f"entities-{split}", f"informal-{split}", "serbian-dev", "web")
    files = [corpus / f"{name}.conllu" for name in names]
    loaded = [(path.name, spacy.load(str(path))) for path in pipelines if is_pipeline(path)]
    print("| Text | Pipeline |", " | ".join(METRICS), "|")
    print("| --- | --- |" + " --: |" * len(METRICS))
    for file in (file for file in files if file.exists() and file.stat().st_size):
        for name, nlp in loaded:
            print(f"| {file.stem} | `{name}` |", " | ".join(figures(nlp, file)), "|", flush=True)


if __name__ == "__main__":
    run_script(main)
