"""Physiology's limits on how soon one beat can follow another. No score overrules them."""

from wristrate.compat import const
from wristrate.detector.features import GAP_MS
from wristrate.detector.scales import HOPELESS, NEW, NO_PEAK, SURE
from wristrate.sampling import SAMPLE_MS

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from wristrate.detector.candidate import Candidate
    from wristrate.detector.templates import Templates
    from wristrate.settings import Settings

_USUAL_MS = const(300)
# In samples. No heart beats again so soon.
ABSOLUTE = 200 // SAMPLE_MS
# In samples. Two peaks this close belong to one complex: always, and if their shapes differ.
_SAME_COMPLEX = 100 // SAMPLE_MS
_WIDE_COMPLEX = 140 // SAMPLE_MS
_SLOW_MS = const(500)
_FAR_BETTER_POINTS = const(30)


class Refractory:
    """After a beat, no peak counts for `absolute` samples, and until `period` only known shapes."""

    def __init__(
        self, templates: "Templates", last: "Candidate", settings: "Settings | None"
    ) -> None:
        """`last` is kept up to date with the last beat."""
        self._templates = templates
        self._last = last
        self.period = (settings.refractory_ms if settings else _USUAL_MS) // SAMPLE_MS
        self.absolute = self.period if settings and settings.absolute_refractory else ABSOLUTE

    def is_deaf_to(self, peak: "Candidate") -> bool:
        gap = peak.at - self._last.at
        return gap < self.period and (gap < self.absolute or not self._is_familiar(peak))

    def best_challenger(self, peak: "Candidate", end: "Candidate") -> int:
        """The best score of a later peak in the queue that would be lost if this were a beat."""
        best = NO_PEAK
        later = peak.later
        while later is not end and later.at - peak.at < self.period:
            if later.points > best and (
                later.at - peak.at < self.absolute or not self._is_familiar(later)
            ):
                best = later.points
            later = later.later
        return best

    def _is_familiar(self, peak: "Candidate") -> bool:
        """Whether it has the usual shape or the last beat's, or, in a slow heart, any known one.

        In a fast, wide rhythm, another known shape would be the second half of the last complex.
        """
        last = self._last
        if peak.template == NEW:
            return False
        like_recent = peak.template == last.template or peak.template == self._templates.usual
        return like_recent or last.features[GAP_MS] >= _SLOW_MS


def are_one_complex(first: "Candidate", second: "Candidate") -> bool:
    """A wide complex has two peaks. But two of one shape are a heart too fast to follow."""
    gap = second.at - first.at
    if gap >= _WIDE_COMPLEX:
        return False
    return gap < _SAME_COMPLEX or first.template == NEW or first.template != second.template


def keep_one_peak_of_a_complex(old: "Candidate", new: "Candidate") -> None:
    """A P wave, or what comes just before a far better peak, is part of that complex too."""
    if are_one_complex(old, new):
        (old if new.points > old.points else new).points = NO_PEAK
    elif new.at - old.at < ABSOLUTE and SURE <= new.points >= old.points + _FAR_BETTER_POINTS:
        old.points = min(old.points, HOPELESS)
