"""Find or fetch the treebank, verify it, and lay it out for the other steps."""

import hashlib
import re
import sys
from http.client import HTTPException
from io import BytesIO, StringIO
from pathlib import Path
from typing import NoReturn
from urllib.request import urlopen

import typer

from hr_depparse.formats.readers.iob2 import read_iob2
from hr_depparse.formats.sentence import FIELDS, Sentence
from hr_depparse.formats.writers.conllu import format_conllu
from hr_depparse.parsing.validity import tree_fault
from hr_depparse.sources import read_text
from hr_depparse.text.decoding import InputError, read_lines
from hr_depparse.tokenization.splitter import Rules, Splitter
from hr_depparse.training.command import run_script
from hr_depparse.training.corpus import EVERYDAY
from hr_depparse.training.entity_corpus import (
    COMMENT,
    UNKNOWN,
    copy_entities,
    tell_possessives,
    text_of,
)
from hr_depparse.training.serbian import merge_serbian
from hr_depparse.training.treebank import read_numbered, read_tagged
from hr_depparse.training.tweets import clean_tweets

# UD Croatian-SET 2.18. A file with one of these names must be that file.
OFFICIAL = {
    "hr_set-ud-train.conllu": ("git blob SHA-1", "13308c60c2b7251d3fe95cfdd4860c29002d832b"),
    "hr_set-ud-dev.conllu": ("MD5", "f50fce753545eb705a21ccfe68df825e"),
    "hr_set-ud-test.conllu": ("MD5", "14cdcd15e5af90ad50fb9c94e9025db4"),
}

# Every eighth run of 50 sentences of the extra corpus is never trained on. Runs, not single
# sentences, so that the held-out text does not share its documents with the rest.
HELD_OUT_RUN, HELD_OUT_EVERY = 50, 8

Parts = dict[str, list[Sentence]]


def fail(message: str) -> NoReturn:
    sys.exit(f"error: {message}")


def read_or_fetch(path: Path, url: str) -> bytes:
    if path.exists():
        return path.read_bytes()
    if path.name not in OFFICIAL:
        fail(f"{path} does not exist.")
    try:
        with urlopen(f"{url}/{path.name}", timeout=60) as response:
            data = bytes(response.read())
    except (HTTPException, OSError) as error:
        fail(
            f"{path} does not exist, and {url}/{path.name} could not be fetched ({error}). "
            "To train offline, set vars.data_dir and vars.train_file."
        )
    if fault := checksum_fault(path.name, data):
        fail(f"{url}/{path.name} has {fault}, so it is cut or of another release.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.with_suffix(".part").write_bytes(data)
    path.with_suffix(".part").replace(path)
    return data


def checksum_fault(name: str, data: bytes) -> str | None:
    kind, expected = OFFICIAL[name]
    if kind == "MD5":
        found = hashlib.md5(data).hexdigest()
    else:
        found = hashlib.sha1(b"blob %d\0" % len(data) + data).hexdigest()
    return None if found == expected else f"the {kind} {found}, not {expected}"


def verified_sentences(path: Path, data: bytes, needs_trees: bool) -> list[Sentence]:
    if path.name in OFFICIAL and (fault := checksum_fault(path.name, data)):
        fail(f"{path} has {fault}. Delete it, or rename your own file.")
    sentences = []
    try:
        text = "".join(read_lines(BytesIO(data).read, str(path)))
        for line, sentence in read_numbered(text, str(path)):
            if fault := sentence_fault(sentence, needs_trees):
                fail(f"{path}, the sentence at line {line}: {fault}.")
            sentences.append(sentence)
    except InputError as error:
        fail(str(error))
    if not sentences:
        fail(f"{path} has no sentences.")
    return sentences


def sentence_fault(sentence: Sentence, needs_tree: bool) -> str | None:
    heads = [word["head"] for word in sentence.words]
    if "_" in heads:
        return "a word has no head" if needs_tree else None
    return tree_fault([int(head) - 1 for head in heads])


def read_folder(folder: Path, names: list[str]) -> list[list[Sentence]]:
    """The sentences of each of these files. Any may be missing, but not all."""
    paths = [folder / f"{name}.conllu" for name in names]
    if not any(path.exists() for path in paths):
        fail(f"{folder} has none of {', '.join(path.name for path in paths)}.")
    return [
        verified_sentences(p, filled(p.read_bytes()), False) if p.exists() else [] for p in paths
    ]


def filled(data: bytes) -> bytes:
    """The published tweets leave a few columns empty, where CoNLL-U has an underscore."""
    return re.sub(rb"(?<=\t)(?=\t)", b"_", data)


def marked(sentences: list[Sentence], key: str, value: str) -> list[Sentence]:
    for sentence in sentences:
        sentence.set(key, value)
    return sentences


def informal_parts(folder: Path) -> Parts:
    names = ["hr-train", "hr-train-fused", "sr-train", "hr-dev", "hr-test"]
    plain, fused, serbian, dev, test = read_folder(folder, names)
    train = list(clean_tweets(plain + fused + marked(serbian, "variety", "serbian")))
    train = marked(train, "genre", "informal")
    return {"informal": train, "informal-dev": dev, "informal-test": test}


def serbian_parts(folder: Path) -> Parts:
    tagged, parsed, dev = read_folder(folder, ["train-morph", "train-trees", "dev"])
    train = marked(list(merge_serbian(tagged, parsed, dev)), "variety", "serbian")
    for word in (word for sentence in train for word in sentence.words):
        word.update(head="_", deprel="_")  # they follow older guidelines; a teacher gives new ones
    return {"serbian": marked(train, COMMENT, UNKNOWN), "serbian-dev": dev}


def entity_parts(folder: Path, parts: Parts) -> Parts:
    """The sentences that have entities alone. Those that `parts` have get their entities there."""
    found = {}
    for split in ("train", "dev", "test"):
        paths = sorted(folder.glob(f"*{split}.iob2"))
        found[split] = [s for p in paths for s in read_iob2(StringIO(read_text(p)), str(p))]
    if not found["train"]:
        fail(f"{folder} has no sentences in a file whose name ends in train.iob2.")
    tagged = parts["train"] + parts["extra"]
    tell_possessives(found["train"], tagged)
    held_out = set(map(text_of, found["dev"] + found["test"]))
    copy_entities(tagged, found["train"], held_out)
    copy_entities(parts["dev"], found["dev"], set())
    copy_entities(parts["test"], found["test"], set())
    taken = held_out.union(map(text_of, tagged + parts["web"] + parts["dev"] + parts["test"]))
    rest = [sentence for sentence in found["train"] if text_of(sentence) not in taken]
    return {"entities": rest, "entities-dev": found["dev"], "entities-test": found["test"]}


def tokenized(lines: list[str]) -> list[Sentence]:
    """A sentence for each line, with nothing but its words."""
    splitter = Splitter(Rules.default())
    sentences = []
    for line in filter(None, lines):
        forms = enumerate(splitter(line)[0], 1)
        sentences.append(
            Sentence(
                [dict.fromkeys(FIELDS, "_") | {"id": str(i), "form": form} for i, form in forms]
            )
        )
    return marked(sentences, COMMENT, UNKNOWN)


def main(
    data_dir: Path,
    output: Path,
    train: str = typer.Option(...),
    dev: str = typer.Option(...),
    test: str = typer.Option(...),
    extra: str = typer.Option("", help="Tagged text that needs no trees."),
    informal: str = typer.Option("", help="A folder of tweets, in DATA_DIR."),
    serbian: str = typer.Option("", help="A folder of Serbian news, in DATA_DIR."),
    entities: str = typer.Option("", help="A folder of IOB2 files, in DATA_DIR."),
    everyday: bool = typer.Option(True, help="Use the package's own short sentences too."),
    url: str = typer.Option(..., help="Where missing official files are fetched from."),
) -> None:
    optional = ["extra", "web", "informal", "informal-dev", "informal-test", "serbian"]
    parts: Parts = {name: [] for name in [*optional, "serbian-dev", "entities"]}
    own = sorted(EVERYDAY.glob("*.conllu")) if everyday else []
    parts["everyday"] = [sentence for path in own for sentence in read_tagged(path)]
    texts = sorted(EVERYDAY.glob("*.txt")) if everyday else []
    parts["unlabelled"] = [s for path in texts for s in tokenized(read_text(path).splitlines())]
    for part, name in {"train": train, "dev": dev, "test": test}.items():
        path = data_dir / name
        parts[part] = verified_sentences(path, read_or_fetch(path, url), needs_trees=True)
    if extra:
        path = data_dir / extra
        for i, sentence in enumerate(verified_sentences(path, read_or_fetch(path, url), False)):
            is_held_out = i // HELD_OUT_RUN % HELD_OUT_EVERY == HELD_OUT_EVERY - 1
            parts["web" if is_held_out else "extra"].append(sentence)
    if informal:
        parts |= informal_parts(data_dir / informal)
    if serbian:
        parts |= serbian_parts(data_dir / serbian)
    if entities:
        parts |= entity_parts(data_dir / entities, parts)
    output.mkdir(parents=True, exist_ok=True)
    for part, sentences in parts.items():
        (output / f"{part}.conllu").write_bytes("".join(map(format_conllu, sentences)).encode())
        print(f"{part}: {len(sentences)} sentences")


if __name__ == "__main__":
    run_script(main)
