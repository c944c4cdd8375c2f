"""Runs a command, and prints its wall time and peak resident memory as JSON."""

import json
import resource
import subprocess
import sys
import time

start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
wall_s = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps({"wallS": wall_s, "peakMb": peak * (1 if sys.platform == "darwin" else 1024) / 1e6}))
