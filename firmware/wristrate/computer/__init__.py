"""An optional part: ectopic beats, the rhythm and the ST level."""

# The deepest first: each level of nested imports takes 1 KB of the nRF52840's 8 KB of stack.
# isort: off
from wristrate.computer import headlines, sums, outline, families  # noqa: F401
from wristrate.computer import contrasts, likeness, usual_beat, p_wave, examiner  # noqa: F401
from wristrate.computer import waves, rhythm, clarity, epochs, patterns, result  # noqa: F401

# isort: on
from wristrate.computer.computer import Computer as Computer
from wristrate.computer.computer import attach as attach
