"""Runs one job after another in one MicroPython, which takes longer to start than a short job.

A request is a line of JSON: the job's name, its file of codes and its options.
The answer is a line of JSON for each event, and then the line `DONE`.
"""

import json
import sys

DONE = "done"


def serve() -> None:
    while request := sys.stdin.readline():
        job, path, options = json.loads(request)
        module = __import__("wristrate_tools.portable." + job, None, None, ["run"])
        with open(path, "rb") as codes:
            for event in module.run(codes, options):
                sys.stdout.write(json.dumps(event) + "\n")
        print(DONE)
