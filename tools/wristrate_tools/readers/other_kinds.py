"""Kinds of file that are known and not read, each with the way to get at its samples."""

import json
import re

from wristrate_tools.readers.source import Unreadable

_FROM_ITS_PROGRAM = "export the ECG as CSV or EDF from the program that made it"
_JSON = "JSON; write the samples to a text file, one to a line, as with jq or Python"
# Each pattern is matched at the start of the file.
_BINARY = {
    rb"PK\x03\x04.{26}[^\0]{1,80}\.npy": "a NumPy .npz archive; unzip it, and name one .npy file",
    rb"PK\x03\x04|\xd0\xcf\x11\xe0": "a spreadsheet or an archive; save it as CSV, or unpack it",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar": "an archive; unpack it first",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ": "compressed twice; unpack it first",
    rb"MATLAB 7\.3": "a MATLAB 7.3 file, which is HDF5; save it again with -v7",
    rb"(.{512})?\x89HDF\r\n": "HDF5; save the ECG's dataset as .npy, as with h5py and numpy.save",
    rb"RD[ABX][23]\n|[XB]\n\0\0\0[\2\3]|A\n[23]\n\d{6}\n": "R data; in R, save it with write.csv",
    rb"\x80[\2-\5][\x95}\](c]": "a Python pickle, which is never opened; save it with numpy.save",
    rb"PAR1|ARROW1|FEA1": "a Parquet or Arrow table; save it as CSV, as with pandas",
    rb"SQLite format 3": "an SQLite database; export the ECG's table with sqlite3 -csv",
    rb".{128}DICM": f"DICOM; {_FROM_ITS_PROGRAM}",
    rb".{16}SCPECG": f"SCP-ECG; {_FROM_ITS_PROGRAM}",
    rb"ISHNE1": f"an ISHNE Holter file; {_FROM_ITS_PROGRAM}",
    rb"GDF \d\.": f"GDF; {_FROM_ITS_PROGRAM}",
    rb"XDF:": f"XDF, from Lab Streaming Layer; {_FROM_ITS_PROGRAM}",
    rb"TDSm": f"LabVIEW's TDMS; {_FROM_ITS_PROGRAM}",
    rb"CDF[\1\2\5]": f"netCDF; {_FROM_ITS_PROGRAM}",
    rb"[\x0c\x0e].{7}\.FIT": f"a FIT file; {_FROM_ITS_PROGRAM}",
    rb"ID3[\2-\4]|OggS|fLaC|\0...ftyp": "compressed sound or video; convert the sound to WAV",
    rb"%PDF|\x89PNG|\xff\xd8\xff|GIF8[79]a": "a PDF or a picture; export the samples as CSV or EDF",
}
_TEXT = {
    r"<(\?xml|!doctype|!--|[a-z][\w:]*( [^<>]*)?>\s*<)": (
        "XML or a web page; export the samples as CSV or EDF"
    ),
    r"\{\\rtf": "rich text (RTF); save it as plain text",
    # A flat list of numbers is no different from a line of them, and is read.
    r"""[\[\s]*\{\s*["']|\[\s*\[(\s*\n|[^\]]*\], *\[)""": _JSON,
}
_KEY = re.compile(r"""[{,]\s*(["'])[\w ]+\1\s*:""")
_PACKED = re.compile(
    r"(?=\d*+[A-Za-z])(?<![\w+/])[A-Za-z\d+/]{32,}|"
    r"\b(?=[\d :-]{0,60}[a-fA-F])([\da-fA-F]{2}[ :-]){16,}"
)


def refuse_by_bytes(start: bytes) -> None:
    for pattern, kind in _BINARY.items():
        if re.match(pattern, start, re.S):
            raise Unreadable(f"it is {kind}")


def refuse_by_text(start: str) -> None:
    start = start.lstrip()
    for pattern, kind in _TEXT.items():
        if re.match(pattern, start, re.I) and not _is_header_in_json(start):
            raise Unreadable(f"it is {kind}")


def refuse_by_lines(lines: list[str]) -> None:
    """For logs in which most lines hold a packet, perhaps after a time or a label."""
    starts = [line[:2000] for line in lines]
    if sum(bool(_KEY.search(line)) for line in starts) > len(lines) / 2:
        raise Unreadable(f"its lines are {_JSON}")
    # Frames differ from line to line, as a device's identifier does not.
    frames = {found[0] for line in starts if (found := _PACKED.search(line))}
    if len(frames) > max(1, len(lines) / 2):
        raise Unreadable("its samples are packed in hexadecimal or base64; decode them to numbers")


def _is_header_in_json(start: str) -> bool:
    """Whether a table follows the object."""
    try:
        _, end = json.JSONDecoder().raw_decode(start)
    except (ValueError, RecursionError):
        return False
    return bool(re.match(r" *\n\s*[^\s\[{,]", start[end:]))
