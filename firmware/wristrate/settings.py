"""The user's settings, their defaults and their limits."""

# name, default, lowest, highest
NUMBERS = (
    ("blank_ms", 6000, 1000, 60_000),
    ("update_ms", 2000, 500, 60_000),
    ("idle_off_ms", 6000, 2500, 600_000),
    ("untrusted_off_ms", 30_000, 2500, 600_000),
    ("refractory_ms", 300, 200, 400),
    ("blink_ms", 100, 100, 200),
    ("battery_low_mv", 3500, 2000, 4500),
    ("battery_hysteresis_mv", 100, 0, 500),
)
SWITCHES = (
    "absolute_refractory",
    "continuous",
    "computer",
    "record",
    "bench_lcd",
    "radio",
    "contact_by_signal",
    "insulated",
    "guided",
    "clock",
    "phone",
)


class Settings:
    """Settings(update_ms=1000). Raises ValueError, naming the setting, for any that is invalid."""

    blank_ms: int
    update_ms: int
    idle_off_ms: int
    untrusted_off_ms: int
    refractory_ms: int
    blink_ms: int
    battery_low_mv: int
    battery_hysteresis_mv: int
    absolute_refractory: bool
    continuous: bool
    computer: bool
    record: bool
    bench_lcd: bool
    radio: bool
    contact_by_signal: bool
    insulated: bool
    guided: bool
    clock: bool
    phone: bool

    def __init__(self, **given: object) -> None:
        for name, default, lowest, highest in NUMBERS:
            value = given.pop(name, default)
            if type(value) is not int or not lowest <= value <= highest:
                raise ValueError(f"{name} must be a whole number from {lowest} to {highest}")
            setattr(self, name, value)
        for name in SWITCHES:
            value = given.pop(name, False)
            if type(value) is not bool:
                raise ValueError(f"{name} must be true or false")
            setattr(self, name, value)
        for name in given:
            raise ValueError(f"{name} is not a setting")
        if self.untrusted_off_ms <= self.blank_ms:
            raise ValueError("untrusted_off_ms must be longer than blank_ms")
        if self.guided:
            self.computer = True


def goes_by_signal(board: object, settings: Settings) -> bool:
    """Whether contact is judged from the signal, and the lead-off line is ignored."""
    has_line = getattr(board, "has_lead_off_line", True)
    return settings.contact_by_signal or settings.insulated or not has_line
