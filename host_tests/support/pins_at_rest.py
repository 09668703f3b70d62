"""What each of the XIAO nRF52840's pins must be doing while the watch is off."""

from wristrate_tools.emulator.nrf.gpio import INPUT_DISCONNECTED, PINS, PULL_UP

_AT_REST = {
    "low": {"battery divider": 14, "sensors' supply": 40, "flash SCLK": 21, "flash SI": 20},
    "high": {
        **{"red LED": 26, "green LED": 30, "blue LED": 6},
        **{"flash CS#": 25, "flash WP#": 22, "flash HOLD#": 23},
    },
    "pulled down": {"flash SO": 24},
}
_CLOCK_BUS = 5, 43


def _state(gpio, pin):
    if gpio.driven(pin) is not None:
        return "high" if gpio.driven(pin) else "low"
    pull = gpio.config[pin] & PULL_UP
    if pull:
        return "pulled up" if pull == PULL_UP else "pulled down"
    return "disconnected" if gpio.config[pin] & INPUT_DISCONNECTED else "input"


def assert_pins_at_rest(watch):
    """Any pin that is not named is disconnected, as are the lead-off line and the charger's."""
    wiring, gpio = watch.wiring, watch.gpio
    wanted = dict.fromkeys(range(PINS), "disconnected")
    wanted |= {pin: state for state, pins in _AT_REST.items() for pin in pins.values()}
    wanted |= {wiring.enable: "low", wiring.button: "pulled up"} | dict.fromkeys(wiring.lcd, "high")
    # Once the clock has been asked for the time.
    wanted |= {pin: "pulled up" for pin in _CLOCK_BUS if _state(gpio, pin) == "pulled up"}
    states = {pin: _state(gpio, pin) for pin in range(PINS)}
    wrong = {pin: state for pin, state in states.items() if state != wanted[pin]}
    assert wrong == {}, wrong
    assert gpio.floating_inputs() == []
    assert not watch.flash_chip or watch.flash_chip.asleep
