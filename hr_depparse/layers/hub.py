"""Loads the parts of a Hugging Face model, or says in one line why it cannot."""

import errno
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

MISSING_EXTRA = (
    "This pipeline needs PyTorch and transformers, which the 'trf' extra installs: "
    'run pip install ".[trf]" in a clone of hr-depparse.'
)
# The commit of XLM-R base that our configs pin.
XLM_R_REVISION = "e73636d4f797dec63c3081bb6ed5c7b0bb3f2089"
_DISK_FAULTS = (errno.ENOSPC, errno.EACCES, errno.EROFS)


class _Unusable(OSError):
    """The files are there, so a download would not help."""


def revision_for(name: str, revision: str | None) -> str | None:
    """A config in which only `name` was changed still has XLM-R's commit, which others lack."""
    is_left_over = revision == XLM_R_REVISION and name.rpartition("/")[2] != "xlm-roberta-base"
    return None if is_left_over else revision


def fetch(kind: str, name: str, revision: str | None = None, **settings: Any) -> Any:
    """`kind` is a class of transformers, such as "AutoModel". The local cache is tried first."""
    try:
        import transformers
    except ImportError:
        raise ImportError(MISSING_EXTRA) from None

    def load(**options: Any) -> Any:
        return _load(getattr(transformers, kind), kind, name, options | settings)

    def from_cache(**options: Any) -> Any:
        """None if the cache lacks it."""
        try:
            return load(local_files_only=True, **options)
        except _Unusable:
            raise
        except (OSError, ValueError):
            return None

    revision = revision_for(name, revision)
    pinned = {"revision": revision} if revision else {}
    with _quiet(transformers.logging) as show_progress:
        if (part := from_cache(**pinned)) is not None:
            return part
        show_progress()  # a download does deserve it
        try:
            return load(**pinned)
        except (OSError, ValueError) as error:
            # A download that breaks off can look like a damaged file, but it leaves none behind.
            if isinstance(error, _Unusable) and (part := from_cache(**pinned)) is not None:
                return part
            if not revision or (part := from_cache()) is None:
                what = "tokenizer of" if kind == "AutoTokenizer" else "transformer"
                raise OSError(f"The {what} {name!r} {_cause(error, name, revision)}") from error
    warnings.warn(
        f"Revision {revision} of {name!r} could not be fetched, so the cached copy is used.",
        stacklevel=1,
    )
    return part


def _load(loader: Any, kind: str, name: str, options: dict[str, Any]) -> Any:
    try:
        if kind != "AutoModel":
            part = loader.from_pretrained(name, **options)
        else:
            part, report = loader.from_pretrained(name, output_loading_info=True, **options)
    except (ImportError, MemoryError):
        raise
    except Exception as error:  # safetensors, PyTorch and tokenizers each have their own kinds
        if isinstance(error, OSError | ValueError) and not _is_cut(error):
            raise
        raise _Unusable(
            f"A file of the transformer {name!r} is damaged or cut short ({_one_line(error)}). "
            "Delete the model's folder, and download or copy it again."
        ) from error
    # From a model's config alone, transformers 5 makes a tokenizer with only its marks.
    if kind == "AutoTokenizer" and len(part) < 2 * len(part.all_special_tokens):
        raise OSError("it has no vocabulary")
    if kind == "AutoModel":
        # The pooler is never run, and checkpoints of masked language models lack it.
        missing = sorted(key for key in report["missing_keys"] if not key.startswith("pooler."))
        if missing:
            raise _Unusable(
                f"The weights of the transformer {name!r} lack {len(missing)} of its tensors, "
                f"such as {missing[0]}. They are incomplete, or of another kind of model."
            )
    return part


def _is_cut(error: BaseException) -> bool:
    kinds = {type(each).__name__ for each in _chain(error)}
    return bool(kinds & {"JSONDecodeError", "UnicodeDecodeError", "UnpicklingError"})


def _cause(error: BaseException, name: str, revision: str | None) -> str:
    if Path(name).is_dir():
        return f"cannot be read from that folder: {_one_line(error)}"
    responses = (getattr(each, "response", None) for each in _chain(error))
    status = next(filter(None, (getattr(each, "status_code", None) for each in responses)), None)
    if status in (401, 403):
        return (
            f"was refused by huggingface.co (HTTP {status}). The name is wrong, the model is "
            "private, or the access token is invalid: check HF_TOKEN."
        )
    if status == 404:
        wanted = f" at revision {revision}" if revision else ""
        return f"was not found{wanted} on huggingface.co (HTTP 404)."
    if status:
        return f"could not be downloaded: huggingface.co answered HTTP {status}. Try again later."
    for each in _chain(error):
        if isinstance(each, OSError) and each.errno in _DISK_FAULTS:
            return f"could not be saved in Hugging Face's cache: {each.strerror}. Check HF_HOME."
    if isinstance(error, _Unusable) and error.__cause__:
        return f"could not be downloaded whole ({_one_line(error.__cause__)}). Try again."
    return (
        "is not on this machine and could not be downloaded from huggingface.co. "
        "Check the name, and connect to the network for the first use."
    )


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__


def _one_line(error: BaseException) -> str:
    return " ".join(str(error).split())[:160]


@contextmanager
def _quiet(logging: Any) -> Iterator[Any]:
    """Leaving out layers is deliberate, so the library's report of it would only alarm."""
    verbosity, had_bars = logging.get_verbosity(), logging.is_progress_bar_enabled()
    restore_bars = logging.enable_progress_bar if had_bars else lambda: None
    logging.set_verbosity_error()
    logging.disable_progress_bar()
    try:
        yield restore_bars
    finally:
        logging.set_verbosity(verbosity)
        restore_bars()
