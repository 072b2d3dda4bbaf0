"""Make a whole pipeline of a trained network and sentence splitter.

It caches the network's vectors, trains the clause finder on them, and tunes on dev how the two
parsers are combined and when the tagger scores every tag. Further options are overrides for the
clause finder's config.
--cache is the file in which training left a frozen transformer's vectors.
--lexicon replaces the network's own. By default it is lexicon.bin beside --held-out, if any.
"""

from pathlib import Path
from typing import Any

import spacy
import typer
from spacy.cli.train import train
from spacy.util import fix_random_seed

from hr_depparse.training.bundling import assemble, rebuild, save_bundle
from hr_depparse.training.cached import use_vector_cache, write_cache
from hr_depparse.training.command import overrides_of, run_with_overrides
from hr_depparse.training.corpus import create_reader
from hr_depparse.training.graph_trial import Trial
from hr_depparse.training.tagger_trial import sure_score

CONFIGS = Path(__file__).parent.parent / "configs"
NETWORKS = ("hr_encoder", "hr_tagger", "hr_clauses", "hr_parser", "hr_graph_parser", "hr_ner")


def main(
    context: typer.Context,
    network: Path,
    senter: Path,
    output: Path,
    corpus: Path = Path("corpus"),
    held_out: str = "training/lexicon/held_out.msgpack",
    lexicon: Path | None = None,
    noise: float = typer.Option(0.3, help="The dropout rate for the training file's vectors."),
    cache: Path | None = None,
) -> None:
    fix_random_seed(0)
    parts = output.with_name(f"{output.name}-parts")
    read_dev = create_reader(str(corpus / "dev.conllu"))
    read_train = create_reader(str(corpus / "train.conllu"), held_out=held_out)
    nlp = spacy.load(network)
    use_vector_cache(nlp, cache)
    write_cache(nlp, read_train(nlp), parts / "train", noise)
    write_cache(nlp, read_dev(nlp), parts / "dev", 0.0)
    overrides: dict[str, Any] = {f"paths.{name}": str(parts / name) for name in ("train", "dev")}
    width = nlp.get_pipe_config("hr_encoder")["model"]["width"]
    overrides["components.hr_clauses.model.vector_width"] = width
    train(CONFIGS / "clauses.cfg", parts / "clauses", overrides=overrides | overrides_of(context))

    sources = {"network": network, "senter": senter, "clauses": parts / "clauses" / "model-last"}
    paths = {f"paths.{name}": str(path) for name, path in sources.items()}
    nlp = assemble(CONFIGS / "pipelines" / "default.cfg", paths)
    beside = Path(held_out).with_name("lexicon.bin") if held_out else None
    if lexicon is None and beside and beside.exists():
        lexicon = beside
    if lexicon:  # it may have been mended since the network was trained
        nlp.get_pipe("hr_analyzer").initialize(lexicon=lexicon)  # type: ignore[attr-defined]
    use_vector_cache(nlp, cache)
    settings = Trial(nlp, read_dev(nlp)).tune()
    print(settings)
    # Beside a transformer the rest takes no time, so there is nothing to gain from rounding it.
    has_transformer = nlp.get_pipe("hr_encoder").model.has_ref("pretrained")  # type: ignore[attr-defined]
    changes: dict[str, dict[str, Any]] = {
        name: {"precision": "float32" if has_transformer else "int8"}
        for name in NETWORKS
        if nlp.has_pipe(name)
    }
    changes["hr_graph_parser"] |= settings
    if not has_transformer:
        nlp.get_pipe("hr_tagger").sure_score = sure_score(nlp, read_dev(nlp))  # type: ignore[attr-defined]
    save_bundle(rebuild(nlp, changes), output)


if __name__ == "__main__":
    run_with_overrides(main)
