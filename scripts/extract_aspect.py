"""Write the grammar's lists of perfective and imperfective verbs."""

from collections.abc import Iterator
from pathlib import Path

from hr_depparse.morphology.datafile import DATA
from hr_depparse.morphology.ekavian import Ekavian
from hr_depparse.morphology.lexicon import Lexicon
from hr_depparse.morphology.paradigms import Paradigms
from hr_depparse.training.command import run_script
from hr_depparse.training.grammar.aspect import format_aspects, read_aspects, with_croatian


def main(aspects: Path, lexicon: Path, output: Path) -> None:
    """ASPECTS has a Serbian verb, a tab, and P or I on each line. OUTPUT is a .cg3 file."""
    ekavian = Ekavian(DATA / "ekavian.txt", Paradigms(DATA))
    lemmas = lemmas_of(Lexicon.from_bytes(lexicon.read_bytes()))
    verbs = {lemma for lemma in lemmas if lemma.endswith(("ti", "ći"))}
    found = with_croatian(read_aspects(aspects), verbs, lambda verb: ekavian.lemma(verb, "Vm"))
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text(format_aspects(found), encoding="utf-8")


def lemmas_of(lexicon: Lexicon) -> Iterator[str]:
    for readings in lexicon.listed.values():
        yield from (lemma for lemma, _, _ in readings)
    for stem, entries in lexicon.stems.items():
        yield from (stem[: len(stem) - cut] + added for _, cut, added, _ in entries)


if __name__ == "__main__":
    run_script(main)
