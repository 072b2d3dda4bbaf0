"""What `tune` learns of 32 sentences, and what that costs on other text.

    python benchmarks/tuning.py DEV SOURCE... [--model default] [--sets 3]

DEV is the treebank's dev split. Each SOURCE is CoNLL-U that the pipeline was not trained on. It
gives sets of 32 sentences in which the pipeline has a tag or an arc wrong. Sentences of DEV that a
set translates are not scored. One more set is COMMANDS, which pulls at the STATEMENTS. The exit
status is 1 if a set costs 0.2 LAS, makes a command of a statement, or is not learned.
"""

import argparse
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from random import Random

from spacy.language import Language

import hr_depparse
from hr_depparse.cli.pipeline import load_pipeline
from hr_depparse.formats.sentence import FIELDS, Sentence
from hr_depparse.formats.writers.conllu import format_conllu
from hr_depparse.text.decoding import InputError
from hr_depparse.training.treebank import read_tagged
from hr_depparse.training.tuning import UNEXPLAINED
from hr_depparse.training.tuning.network import Network
from hr_depparse.training.tuning.samples import Sample, check_sample, samples_of_sentences
from hr_depparse.training.tuning.scores import mistakes, score

SIZE, MOST_COST, LEAST_LEARNED = 32, 0.2, 0.97
MORE = 200  # sentences of each source are kept to show what the pipeline gains there
# Model-labelled: the first word of each is an imperative that `default` takes for another form.
COMMANDS = """Hvali kuhara|Mjeri tlak|Kosi travnjak|Lijepi pločice|Muti jaja
Hladi ranu|Cijedi limun|Lovi loptu|Lomi čokoladu|Liječi prehladu|Služi goste|Zvoni dvaput
Ruši zid|Hrani ptice|Čisti filtar|Trpi bol|Leti nisko|Sjedi uspravno|Pamti imena
Suši rublje|Širi vijest|Toči pivo|Vrti kotač|Zbroji račune|Koči postupno|Kruži oko trga
Plaši vrane|Mami ribu|Gradi povjerenje|Jamči kvalitetu|Donosi odluke|Uvodi pravila"""
STATEMENTS = ("Voli kavu", "Voli kavu.", "Ana radi u banci.", "Živi u Splitu.", "Želi psa.")


def commands() -> list[Sentence]:
    sentences = []
    for number, text in enumerate(COMMANDS.replace("\n", "|").split("|")):
        forms = text.split() + ["."] * (number % 2)
        blank = dict.fromkeys(FIELDS, "_")
        rows = [blank | {"id": str(i), "form": form} for i, form in enumerate(forms, 1)]
        rows[0] |= {"xpos": "Vmm2s", "head": "0", "deprel": "root"}
        sentences.append(Sentence(rows))
    return sentences


def twin_key(sentence: Sentence) -> str:
    return sentence.get("parallel_id").partition("/part")[0] or sentence.get("text")


def write(path: Path, sentences: list[Sentence]) -> Path:
    path.write_bytes("".join(map(format_conllu, sentences)).encode())
    return path


def shuffled(source: Path) -> list[Sentence]:
    sentences = list(read_tagged(source))
    # In a parallel corpus, a sentence that names no twin may have one in the test split.
    sentences = [own for own in sentences if own.get("parallel_id")] or sentences
    Random(0).shuffle(sentences)
    return sentences


def gains(original: Language, tuned: Language, samples: list[Sample]) -> str:
    before, after = (score(samples, Network(nlp).analyse(samples)) for nlp in (original, tuned))
    return ", ".join(f"{after[m] - before[m]:+.2f}" if m in after else "-" for m in ("XPOS", "LAS"))


def wrong_sets(nlp: Language, sentences: list[Sentence], count: int) -> Iterator[list[Sentence]]:
    network = Network(nlp)
    chosen = []
    for sentence in sentences:
        for row in sentence.words if network.finder is None else ():
            row["misc"] = "|".join(v for v in row["misc"].split("|") if v[:4] != "NER=") or "_"
        samples = samples_of_sentences([sentence], Path())
        try:
            check_sample(samples[0])
        except InputError:
            continue
        wrong = {mistake.column for mistake in mistakes(samples, network.analyse(samples))}
        if wrong & {"xpos", "head", "deprel"}:
            chosen.append(sentence)
        if len(chosen) == count * SIZE:
            break
    for start in range(0, len(chosen) - SIZE + 1, SIZE):
        yield chosen[start : start + SIZE]


def as_commands(nlp: Language) -> set[str]:
    return {doc.text for doc in nlp.pipe(STATEMENTS) if any(t.tag_[:3] == "Vmm" for t in doc)}


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("dev", type=Path)
    parser.add_argument("sources", type=Path, nargs="*")
    parser.add_argument("--model", default="default")
    parser.add_argument("--sets", type=int, default=3, help="from each source")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    original = load_pipeline(args.model)
    sets: dict[str, list[Sentence]] = {"commands": commands()}
    more: dict[str, list[Sample]] = {}
    for source in args.sources:
        sentences = shuffled(source)
        rest = samples_of_sentences(sentences[-MORE:], source)
        for number, own in enumerate(wrong_sets(original, sentences[:-MORE], args.sets), 1):
            name = f"{source.parent.name}/{source.stem} {number}"
            sets[name], more[name] = own, rest
    already = as_commands(original)
    print(f"Statements that are commands before tuning: {sorted(already) or 'none'}\n")
    print("| Set | Corrections | Learned | Ruled out | Dev LAS | Dev XPOS | Dev lemmas", end=" ")
    print("| XPOS, LAS on more of the source | New commands | CPU seconds |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|---|--:|")
    holds = True
    for name, sentences in sets.items():
        with tempfile.TemporaryDirectory() as folder:
            twins = set(map(twin_key, sentences))
            others = [own for own in read_tagged(args.dev) if twin_key(own) not in twins]
            train, dev = write(Path(folder, "train"), sentences), write(Path(folder, "dev"), others)
            nlp, start = load_pipeline(args.model), time.process_time()
            report = hr_depparse.tune(nlp, train, dev=dev)
        seconds, turned = time.process_time() - start, sorted(as_commands(nlp) - already)
        missed = sum(own.reason == UNEXPLAINED for own in report.unlearned)
        ruled_out = sum(o.reason != UNEXPLAINED and o.column != "form" for o in report.unlearned)
        before, after = report.scores["dev"]
        changes = (
            f"{after[m]:.2f} ({after[m] - before[m]:+.2f})" for m in ("LAS", "XPOS", "Lemmas")
        )
        cells = (
            name,
            report.corrections,
            report.learned,
            ruled_out,
            *changes,
            gains(original, nlp, more.get(name, [])),
        )
        print("|", *(f"{c} |" for c in (*cells, ", ".join(turned) or "none", round(seconds))))
        holds &= before["LAS"] - after["LAS"] < MOST_COST and not turned
        holds &= report.learned >= LEAST_LEARNED * (report.learned + missed)
    sys.exit(not holds)


if __name__ == "__main__":
    main()
