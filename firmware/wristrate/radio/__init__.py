"""An optional part: the watch as a Bluetooth sensor, and a phone's visit."""

from wristrate.radio.services import ECG_SERVICE as ECG_SERVICE
from wristrate.radio.services import EVENTS_UUID as EVENTS_UUID
from wristrate.radio.services import HEART_RATE_SERVICE as HEART_RATE_SERVICE
from wristrate.radio.services import NAME as NAME
from wristrate.radio.services import SAMPLES_UUID as SAMPLES_UUID
from wristrate.radio.services import admit_phone as admit_phone
from wristrate.radio.services import attach as attach
from wristrate.radio.services import battery_percent as battery_percent
