"""Tells pipelines apart by their content, without loading them."""

import hashlib
import os
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ... import bundled
from ...about import __version__
from ...text.decoding import InputError
from .inputs import digest_of


class Model(NamedTuple):
    name: str  # as any process can load it, whatever its working folder
    digest: str


def releases() -> str:
    """The code that an output depends on."""
    return f"hr-depparse {__version__} and spaCy {metadata.version('spacy')}"


def identify(name: str) -> Model:
    """Looks where `load_pipeline` does, in the same order."""
    if name == "hr_depparse":
        name = "default"
    if name in (*bundled.pipeline_names(), bundled.CORE):
        return Model(name, _digest(bundled.pipeline_path(name)))
    if name.startswith("blank:"):
        return Model(name, hashlib.sha256(name.encode()).hexdigest())
    if package := _package_folder(name):
        return Model(name, _digest(package))
    if (Path(name) / "config.cfg").is_file():
        return Model(os.path.realpath(name), _digest(Path(name)))
    raise InputError(
        f"Cannot load --model {name!r}: it is no pipeline's folder or package, nor one of: "
        f"{', '.join(bundled.pipeline_names())}."
    )


def _package_folder(name: str) -> Path | None:
    if not name.isidentifier() or not any(metadata.distributions(name=name)):
        return None
    spec = find_spec(name)
    return Path(spec.origin).parent if spec and spec.origin else None


def _digest(folder: Path) -> str:
    files = {}
    for parent, folders, names in os.walk(folder, followlinks=True):
        folders[:] = [name for name in folders if name[0] != "." and name != "__pycache__"]
        for path in (Path(parent, name) for name in names if name[0] != "."):
            files[os.fsencode(path.relative_to(folder).as_posix())] = path
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(name + b"\0" + digest_of(files[name]))
    return digest.hexdigest()
