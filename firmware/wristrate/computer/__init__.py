"""An optional part: ectopic beats, the rhythm and the ST level."""

# The deepest first: each level of nested imports takes 1 KB of the nRF52840's 8 KB of stack.
# isort: off
from wristrate.computer import headlines, outline, families, contrasts, likeness  # noqa: F401
from wristrate.computer import ectopic_features, waves, rhythm, examiner, result  # noqa: F401

# isort: on
from wristrate.computer.computer import Computer as Computer
from wristrate.computer.computer import attach as attach
