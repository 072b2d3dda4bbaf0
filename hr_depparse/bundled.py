"""Find and load the trained pipelines that ship inside the package."""

from collections.abc import Callable, Mapping
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .spacy_names import with_our_names

if TYPE_CHECKING:
    from spacy.language import Language

PIPELINES = Path(__file__).parent / "pipelines"
CORE = "core"
_STRINGS = "vocab/strings.json"


def pipeline_names() -> list[str]:
    """Those that have a folder of weights. `core` has none, and uses those of `default`."""
    return sorted(config.parent.name for config in PIPELINES.glob("*/config.cfg"))


def pipeline_path(name: str) -> Path:
    name = "default" if name == CORE else name
    if name not in pipeline_names():
        known = ", ".join([*pipeline_names(), CORE])
        raise ValueError(f"No bundled pipeline is called {name!r}. Choose one of: {known}.")
    return PIPELINES / name


def load(name: str = "default", **overrides: Any) -> "Language":
    """Load a bundled pipeline, offline. `overrides` are the keyword arguments of `spacy.load`.

    `exclude`, `disable` and `enable` take spaCy's usual pipe names as well as ours.
    """
    if name == CORE:
        return _load_core(**overrides)
    folder = pipeline_path(name)
    pipes = [state.parent.name for state in sorted(folder.glob("*/state.msgpack"))]
    return load_folder(folder, **with_our_names(overrides, pipes))


def _load_core(config: Mapping[str, Any] | None = None, **options: Any) -> "Language":
    from spacy.util import dict_to_dot, dot_to_dict, load_config, load_meta, load_model_from_config

    from .components.core import add_rules_and_vectors

    overrides = dict_to_dot(dict(config or {}), for_overrides=True)
    # Settings for the pipes of `default` go to every part, as any of those may be excluded.
    inner = {key: overrides.pop(key) for key in list(overrides) if key.startswith("components.hr_")}
    settings = load_config(PIPELINES / "core.cfg", overrides=overrides)
    for pipe in settings["components"].values():
        if inner and pipe["factory"] == "hr_core":
            pipe["components"] = dot_to_dict(inner)["components"]
    meta = load_meta(PIPELINES / "default" / "meta.json") | {"name": "depparse_core"}
    nlp = load_model_from_config(settings, meta=meta, auto_fill=True, **options)
    add_rules_and_vectors(nlp, with_vectors="vectors" not in options.get("exclude", ()))
    return nlp


def load_folder(folder: str | Path, **overrides: Any) -> "Language":
    """As `spacy.load`, but if one of spaCy's own files is damaged, the error names it."""
    from spacy.util import load_model_from_path

    try:
        return load_model_from_path(Path(folder), **overrides)
    except Exception as error:
        if fault := find_damage(Path(folder)):
            raise ValueError(fault) from error
        raise


def find_damage(folder: Path) -> str | None:
    """Which of the files that spaCy itself reads is unusable, and why. Pipes check their own."""
    for name, read in _readers().items():
        path = folder / name
        if not path.is_file():
            if name in ("meta.json", "config.cfg") or name == _STRINGS and path.parent.is_dir():
                return f"{path} is missing."
            continue
        try:
            read(path)
        except Exception as error:  # each format's library has its own kinds
            reason = " ".join(str(error).split())[:200] if path.stat().st_size else "it is empty"
            return f"{path} is damaged: {reason}"
    return None


def _readers() -> dict[str, Callable[[Path], object]]:
    import srsly
    from numpy.lib.format import read_array
    from spacy.lookups import Lookups
    from spacy.strings import StringStore
    from spacy.util import load_meta

    return {
        "meta.json": load_meta,
        "config.cfg": _check_config,
        _STRINGS: StringStore().from_disk,
        "vocab/vectors": lambda path: read_array(BytesIO(path.read_bytes())),
        "vocab/vectors.cfg": lambda path: srsly.read_json(path).keys(),  # type: ignore[union-attr]
        "vocab/key2row": lambda path: list(map(int, srsly.read_msgpack(path))),
        "vocab/lookups.bin": lambda path: Lookups().from_disk(path.parent),
    }


def _check_config(path: Path) -> None:
    from spacy.util import load_config

    config = load_config(path, interpolate=True)
    settings = config.get("nlp", {})
    if missing := [key for key in ("lang", "pipeline", "tokenizer") if key not in settings]:
        raise ValueError(f"[nlp] has no {missing[0]}.")
    for name in settings["pipeline"]:
        if name not in config.get("components", {}):
            raise ValueError(f"it has no section [components.{name}].")
