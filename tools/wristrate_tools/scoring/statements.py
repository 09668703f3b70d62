"""PTB-XL's table: whose each ECG is, its fold, and what the cardiologists said of it."""

import ast
import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

TABLE = "ptbxl_database.csv"
TEST_FOLD = 8

WORRYING = frozenset(("AFIB", "SVTAC", "PSVT", "2AVB", "3AVB", "BIGU", "TRIGU"))
EXTRA_OR_BREATHING = frozenset(("PAC", "PVC", "BIGU", "TRIGU", "SARRH"))
ATRIAL_CHAOS = frozenset(("AFIB", "AFLT"))


class Entry(NamedTuple):
    """`codes` are the cardiologists' statements, whatever their likelihood."""

    number: int
    person: str
    fold: int
    codes: frozenset[str]

    @property
    def is_worrying(self) -> bool:
        return bool(self.codes & WORRYING)

    @property
    def is_normal(self) -> bool:
        others = WORRYING | EXTRA_OR_BREATHING | ATRIAL_CHAOS | {"SBRAD", "STACH"}
        return self.codes >= {"NORM", "SR"} and not self.codes & others

    @property
    def has_extra_beats_or_breathing(self) -> bool:
        return bool(self.codes & EXTRA_OR_BREATHING) and not self.codes & ATRIAL_CHAOS

    @property
    def is_fibrillation(self) -> bool:
        return "AFIB" in self.codes and "PACE" not in self.codes


@cache
def read_table(path: Path) -> dict[str, Entry]:
    """By the name of each record."""
    with path.open(newline="", encoding="utf-8") as file:
        return {
            row["filename_lr"]: Entry(
                int(row["ecg_id"]),
                f"ptbxl {int(float(row['patient_id']))}",
                int(row["strat_fold"]),
                frozenset(ast.literal_eval(row["scp_codes"])),
            )
            for row in csv.DictReader(file)
        }
