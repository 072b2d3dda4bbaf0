"""Fits a word's readings and analysis to the values that a user keeps, with no reconciler.

`kept` has some of the keys lemma, msd, upos and feats.
"""

from collections.abc import Mapping

from ..morphology.reading import Cohort, Reading, decode_cohort, encode_cohort
from ..tagset import is_valid, to_ud, upos_options
from .lemmas import choose_lemma


def narrowed_to(kept: Mapping[str, str], form: str, cohort: Cohort | None) -> Cohort | None:
    """The readings that have the kept values, as far as any has. A kept MSD is made a reading."""
    readings = decode_cohort(cohort or "")
    if is_valid(msd := kept.get("msd", "")):
        lemma = choose_lemma(form, msd, cohort, {}) if cohort else form
        readings = [own for own in readings if own.msd == msd] or [Reading(lemma, msd)]
    for fits in (
        lambda own: kept.get("upos") in upos_options(own.msd),
        lambda own: kept.get("lemma") == own.lemma,
        lambda own: kept.get("feats") == to_ud(own.msd, own.lemma, form)[1],
    ):
        readings = list(filter(fits, readings)) or readings
    return encode_cohort(readings) or None


def with_kept(
    kept: Mapping[str, str], form: str, lemma: str, msd: str
) -> tuple[str, str, str, str]:
    """The lemma, MSD, UPOS and FEATS of a word for which a tagger chose this reading."""
    lemma = kept.get("lemma", lemma)
    upos, feats = to_ud(msd, lemma, form, kept.get("upos"))
    return lemma, kept.get("msd", msd), upos, kept.get("feats", feats)
