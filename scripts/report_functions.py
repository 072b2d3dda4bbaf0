"""Score the function tags of a pipeline against the relations of gold trees, with gold tokens."""

from pathlib import Path

import spacy
from spacy.tokens import Doc

import hr_depparse
from hr_depparse.training.command import run_script
from hr_depparse.training.grammar.functions import RELATIONS, score_functions
from hr_depparse.training.treebank import read_treebank


def main(pipeline: str, gold: Path) -> None:
    """PIPELINE is a folder, or the name of a bundled pipeline. GOLD is a CoNLL-U file."""
    nlp = spacy.load(pipeline) if Path(pipeline).is_dir() else hr_depparse.load(pipeline)
    sentences = [[w for w in words if isinstance(w["id"], int)] for words in read_treebank(gold)]
    relations = [word["deprel"] for words in sentences for word in words]
    print("| Rules | Function | Relation | Gold words | Precision | Recall | F |")
    print("| --- | --- | --- | --: | --: | --: | --: |")
    for stage, disable in (("Before the tagger", ["hr_functions"]), ("Whole pipeline", [])):
        docs = (
            Doc(nlp.vocab, [w["form"] for w in words], sent_starts=[w is words[0] for w in words])
            for words in sentences
        )
        tags = [token._.cg_function for doc in nlp.pipe(docs, disable=disable) for token in doc]
        for function, (count, *figures) in score_functions(zip(tags, relations)).items():
            names = [stage, f"`{function}`", f"`{RELATIONS[function][0]}`", str(count)]
            print("|", " | ".join([*names, *(f"{figure:.1f}" for figure in figures)]), "|")


if __name__ == "__main__":
    run_script(main)
