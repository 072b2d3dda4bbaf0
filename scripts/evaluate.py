"""Score trained pipelines on a split, as it is and as people type it, in one Markdown table."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from hr_depparse.evaluation import evaluate
from hr_depparse.evaluation.reading import raw_text
from hr_depparse.formats.readers.conllu import read_conllu
from hr_depparse.tokenization.diacritics import strip_diacritics
from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import bare_copy, read_gold

METRICS = (
    *("Tokens", "Sentences", "UPOS", "XPOS", "UFeats", "Lemmas"),
    *("UAS", "LAS", "Clauses", "Coordinations"),
)


def respelt(gold: Doc, change: Callable[[str], str]) -> Doc:
    words, spaces = [change(t.text) for t in gold], [bool(t.whitespace_) for t in gold]
    attrs: Any = ["TAG", "POS", "MORPH", "LEMMA", "HEAD", "DEP"]
    values: Any = gold.to_array(attrs)
    return Doc(gold.vocab, words=words, spaces=spaces).from_array(attrs, values)


def runs(nlp: Language, split: Path, web: Path | None) -> Iterator[tuple[str, Any, list[Doc]]]:
    """The name of an input, its gold data, and the pipeline's Docs."""
    gold = list(read_gold(nlp.vocab, split))
    with split.open(encoding="utf-8-sig") as lines:
        texts = raw_text(list(read_conllu(lines, split.name))).strip().split("\n\n")
    yield "raw text", split, list(nlp.pipe(texts))
    bare = [respelt(doc, strip_diacritics) for doc in gold]
    yield "raw text, no diacritics", bare, list(nlp.pipe(map(strip_diacritics, texts)))
    yield "gold tokens", split, list(nlp.pipe(map(bare_copy, gold)))
    parsers = [name for name in nlp.pipe_names if "parser" in name]
    if parsers:
        with nlp.select_pipes(disable=parsers):
            yield "gold tokens, before the parser", split, list(nlp.pipe(map(bare_copy, gold)))
    if web and (sentences := list(read_gold(nlp.vocab, web))):
        yield "web text, gold tokens", web, list(nlp.pipe(map(bare_copy, sentences)))
        yield "web text, raw", web, list(nlp.pipe(doc.text.strip() for doc in sentences))


def main(split: Path, output: Path, pipelines: list[Path], web: Path | None = None) -> None:
    """A pipeline that has not been trained is passed over. --web is tagged text with no trees."""
    rows = [("Pipeline", "Input", *METRICS), ("---", "---", *["--:"] * len(METRICS))]
    for path in filter(Path.exists, pipelines):
        for name, gold, docs in runs(spacy.load(path), split, web):
            scores = evaluate(gold, docs).metrics
            figures = [f"{100 * scores[m].f1:.2f}" if m in scores else "" for m in METRICS]
            rows.append((f"`{path.name}`", name, *figures))
    text = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(text, encoding="utf-8")
    print(text)


if __name__ == "__main__":
    run_script(main)
