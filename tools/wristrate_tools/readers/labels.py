"""What a signal's label says, and which signal to use."""

import re
import unicodedata
from collections.abc import Sequence

from wristrate_tools.readers.source import Unreadable

MILLIVOLTS_PER = {"mV": 1.0, "uV": 1e-3, "V": 1e3, "nV": 1e-6}

# A micro sign that passed through the wrong code page leaves a stray letter, or "?".
_UNITS = {
    "uV": r"(?:â|î|ã)?[uμ?\ufffd]v|mi[ck]rovolts?|мкв|微伏",
    "mV": r"mv|millivolts?|мв|毫伏",
    "nV": r"nv",
    "V": r"v|volts?",
    "counts": r"counts?|adc|adu|lsb|bits?|au|a\.u\.?|nu",
}
_ECG = re.compile(r"(?<![a-z])e[ck]g|e[ck]g(?![a-z])|ele[ck]tro[ck]ardio|экг|心电|心電|심전도")
_LEAD = re.compile(r"(ml|d)?i{1,3}|av[rlf]|(v|cm|mcl|mv)[1-9]|lead\d*")
_LEAD_ONE = re.compile(r"(e[ck]g)?(lead|ableitung|derivation|ml|d)?i(?!i)|(e[ck]g)?lead1")
_DERIVED = re.compile(
    r"hr|hrvalue|hrv|bpm|rate|heartrate|rr|rri|ibi|quality|status|marker|events?|peaks?|annotations?"
)
_OTHER_SENSOR = re.compile(
    r"(acc|accel|gyro?|mag|ppg|eeg|emg|eog|eda|gsr)[xyz\d]*|pleth|resp\w*|temp|temperature|"
    r"spo2|sao2|abp|bp|pulse|battery|mg|ambient|trig|trigger|stim|sync|flow|airflow|pressure|"
    r"art|pap|cvp|mmhg"
)


def fold(text: str) -> str:
    """Without case, accents, or differences of width."""
    plain = unicodedata.normalize("NFKD", text).casefold()
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", plain)).strip()


def words(label: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(label))


def unit_named(text: str) -> str | None:
    """The unit that this text is, as a key of MILLIVOLTS_PER or "counts"."""
    text = fold(text).strip("()[]'\" ").replace("aμ", "μ")
    return next((unit for unit, form in _UNITS.items() if re.fullmatch(form, text)), None)


def unit_in(label: str) -> str | None:
    """The unit in a label such as "ECG (mV)", "ecg_uv" or "ecgMicrovolts"."""
    spaced = re.sub(r"(?i)(?<=e[ck]g)(?=[a-zµμ])", " ", label)
    spaced = re.sub(r"(?i)\b([muµμ]) (?=v\b)", r"\1", spaced)
    found = [unit_named(part) for part in re.split(r"[\s_/()\[\],:-]+", spaced)]
    physical = [unit for unit in found if unit in MILLIVOLTS_PER]
    return physical[-1] if physical else next(filter(None, found), None)


def is_not_ecg(label: str) -> bool:
    parts = words(label)
    if any(map(_DERIVED.fullmatch, parts)):
        return True
    return not _ECG.search(fold(label)) and any(map(_OTHER_SENSOR.fullmatch, parts))


def is_ecg(label: str) -> bool:
    named = _ECG.search(fold(label)) or any(map(_LEAD.fullmatch, words(label)))
    return bool(named) and not is_not_ecg(label)


def _is_lead_one(label: str) -> bool:
    parts = [word for word in words(label) if not unit_named(word)]
    return is_ecg(label) and any(_LEAD_ONE.fullmatch(text) for text in ("".join(parts), *parts[1:]))


def default_ecg(labels: Sequence[str]) -> int | None:
    """Lead I if there is one, else the first that is called an ECG."""
    for test in (_is_lead_one, is_ecg):
        for index, label in enumerate(labels):
            if test(label):
                return index
    return None


def find(wanted: str, labels: Sequence[str], shown: Sequence[str]) -> int:
    """The signal that --signal names. `shown` is what may be said of each."""
    wanted = str(wanted)
    if re.fullmatch(r"[0-9]{1,9}", wanted) and int(wanted) < len(labels):
        return int(wanted)
    parts = words(wanted)
    exact = [index for index, label in enumerate(labels) if words(label) == parts]
    partial = [index for index, label in enumerate(labels) if set(parts) <= set(words(label))]
    if parts and (exact or partial):
        return (exact or partial)[0]
    raise Unreadable(f"it has no signal {wanted!r}; give --signal one of {listing(shown)}")


def listing(shown: Sequence[str]) -> str:
    most = 24
    entries = [describe(index, label) for index, label in enumerate(shown[:most])]
    return ", ".join(entries) + (", ..." if len(shown) > most else "")


def describe(index: int, label: str) -> str:
    label = "".join(filter(str.isprintable, label)).strip()[:40]
    return f"{index} ({label})" if label else str(index)


def choose(labels: Sequence[str], wanted: str | None) -> int:
    """For formats whose signals all have labels."""
    if not labels:
        raise Unreadable("it holds no signals; give a file with an ECG in it")
    if wanted is not None:
        return find(wanted, labels, labels)
    if (index := default_ecg(labels)) is not None:
        return index
    for index, label in enumerate(labels):
        if not is_not_ecg(label):
            return index
    raise Unreadable(f"none of its signals is an ECG; give --signal one of {listing(labels)}")
