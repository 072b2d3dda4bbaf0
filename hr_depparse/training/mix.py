"""The network's training data: the corpora, typed copies, and text that a teacher labelled."""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from weakref import WeakKeyDictionary

from spacy.language import Language
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.util import registry

from ..annotations.gold import SOFT_ENTITIES, SOFT_TAGS, TREE_WEIGHT
from ..annotations.readings import ANALYSED
from ..annotations.words import words_of
from ..morphology.analyzer import Analyzer
from .corpus import CONVERTED, SOURCE, Reader, bare_copy, create_reader, file_names
from .typing_habits import typed_copy

# spaCy makes one reader to initialise a pipeline and another to train it, and the examples take
# minutes to build. So a pipeline keeps its latest ones, with what they were built from.
_BUILT: WeakKeyDictionary[Language, tuple[str, list[Example]]] = WeakKeyDictionary()


@registry.readers("hr_depparse.TrainingMix.v1")
def create_mix_reader(
    path: str,
    lexicon: str,
    extra: str | None = None,
    held_out: str | None = None,
    converted_weight: float = 1.0,
    typed_share: float = 0.0,
    labelled: str | None = None,
    soft_targets: bool = True,
    gold_repeats: int = 1,
    entities: str | None = None,
    repeats: dict[str, int] | None = None,
) -> Reader:
    """
    converted_weight: the share of passes in which a tree marked `syntax = converted` counts.
    typed_share: the share of sentences that are shown as people type them. A gold sentence is
        then shown both ways.
    labelled: a folder of DocBins from scripts/label_text.py.
    gold_repeats: how often the gold sentences occur in one pass.
    entities: files that the lexicon was not built from, such as one with entities alone.
    repeats: how often the sentences of a file occur instead, by its name with no suffix.
    """

    def build(nlp: Language) -> list[Example]:
        random = Random(0)
        analyzer = Analyzer.from_bytes(Path(lexicon).read_bytes())
        gold = list(create_reader(path, extra, held_out)(nlp))
        if not held_out:
            gold = [_analysed(example.reference, analyzer) for example in gold]
        if entities:
            gold += [_analysed(eg.reference, analyzer) for eg in create_reader("", entities)(nlp)]
        counts = [(repeats or {}).get(eg.reference.user_data[SOURCE], gold_repeats) for eg in gold]
        rounds = range(max(counts, default=0))
        gold = [example for i in rounds for example, count in zip(gold, counts) if i < count]
        examples = gold.copy()
        for original in gold:
            copies = [original]
            if random.random() < typed_share:
                typed = typed_copy(original.reference, random)
                copies.append(_analysed(typed, analyzer, original.predicted))
                examples.append(copies[-1])
            if CONVERTED in original.reference.user_data:
                for example in copies:
                    example.reference.user_data[TREE_WEIGHT] = converted_weight
        for doc in _labelled_docs(nlp, labelled):
            if not soft_targets:
                for key in (SOFT_TAGS, SOFT_ENTITIES):
                    doc.user_data.pop(key, None)
            shown = typed_copy(doc, random) if random.random() < typed_share else doc
            examples.append(_analysed(shown, analyzer))
        return examples

    files = [path, lexicon, held_out, labelled, *file_names(extra), *file_names(entities)]
    settings = converted_weight, typed_share, soft_targets, gold_repeats, repeats
    recipe = repr((files, extra, settings, [_versions(Path(file)) for file in files if file]))
    own: WeakKeyDictionary[Language, list[Example]] = WeakKeyDictionary()

    def read(nlp: Language) -> Iterator[Example]:
        if nlp not in own:
            if nlp not in _BUILT or _BUILT[nlp][0] != recipe:
                _BUILT[nlp] = recipe, build(nlp)
            own[nlp] = _BUILT[nlp][1]
        return iter(own[nlp])

    return read


def _versions(path: Path) -> list[tuple[int, int]]:
    """The size and time of a file, or of each file in a folder."""
    files = filter(Path.is_file, [path, *sorted(path.glob("*"))])
    return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, files)]


def _labelled_docs(nlp: Language, folder: str | None) -> Iterator[Doc]:
    if not folder:
        return
    if not Path(folder).is_dir():
        raise ValueError(f"The folder of labelled text, {folder!r}, does not exist.")
    for shard in sorted(Path(folder).glob("*.spacy")):
        yield from DocBin().from_disk(shard).get_docs(nlp.vocab)


def _analysed(gold: Doc, analyzer: Analyzer, original: Doc | None = None) -> Example:
    """Words that a typed copy left as they were keep the original's held-out readings."""
    words = words_of(bare_copy(gold))
    cohorts = analyzer.analyze_text(words.forms, words.bounds)[0]
    if original is not None:
        before = words_of(original)
        # Unless the sentence is now read as one with no diacritics or capitals, which adds some.
        usual = analyzer.analyze_text(before.forms, before.bounds)[0]
        known = dict(zip(zip(before.forms, usual), before.read(ANALYSED)))
        cohorts = [known.get(word, word[1]) for word in zip(words.forms, cohorts)]
    words.write(ANALYSED, cohorts)
    return Example(words.doc, gold)
