"""Puts trained pipes together as a pipeline fit to ship."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.util import load_config, load_model_from_config

from ..sharing import make_whole, share
from .metadata import describe


def assemble(config_path: Path, overrides: dict[str, Any]) -> Language:
    """As `spacy assemble`, except that settings beside a pipe's `source` take effect.

    A network that was trained with no `hr_ner` gives a pipeline with none.
    """
    config = load_config(config_path, overrides=overrides)
    source = config.interpolate()["components"].get("hr_ner", {}).get("source")
    if source and Path(source).is_dir() and not Path(source, "hr_ner").exists():
        config["nlp"]["pipeline"].remove("hr_ner")
        del config["components"]["hr_ner"]
    settings = {
        name: {key: value for key, value in pipe.items() if key != "source"}
        for name, pipe in config["components"].items()
    }
    return rebuild(load_model_from_config(config, auto_fill=True), settings)


def rebuild(trained: Language, settings: dict[str, dict[str, Any]]) -> Language:
    """A copy with other settings for some pipes, and without the training corpus's strings."""
    config = trained.config.copy()
    config["paths"] = dict.fromkeys(config["paths"])  # they mean nothing on another machine
    for name, values in settings.items():
        config["components"][name].update(values)
    nlp = load_model_from_config(config, auto_fill=True)
    return nlp.from_bytes(trained.to_bytes(exclude=["vocab"]), exclude=["vocab", "config", "meta"])


def save_bundle(nlp: Language, output: Path) -> None:
    """Replaces `output` only once all is written."""
    nlp.meta.update(describe(output.name))
    finished = output.with_name(f".{output.name}.new")
    shutil.rmtree(finished, ignore_errors=True)
    finished.parent.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(finished)
    shutil.rmtree(output, ignore_errors=True)
    finished.rename(output)


def install(trained: list[Path], pipelines: Path) -> None:
    """Copy pipelines into `pipelines`, each under its folder's name, and store common files once.

    Those that are there already keep their content, even a part that `default` no longer has.
    """
    pipelines.mkdir(parents=True, exist_ok=True)
    new = [folder for folder in trained if folder.resolve() != (pipelines / folder.name).resolve()]
    with tempfile.TemporaryDirectory(prefix=".new", dir=pipelines) as staging:
        for folder in new:
            shutil.copytree(folder, Path(staging, folder.name))
            make_whole(Path(staging, folder.name))
        for config in pipelines.glob("[!.]*/config.cfg"):
            make_whole(config.parent)
        for folder in new:
            shutil.rmtree(pipelines / folder.name, ignore_errors=True)
            Path(staging, folder.name).rename(pipelines / folder.name)
    share(pipelines)
