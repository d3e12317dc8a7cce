"""The largest job's memory in one simulation at two sizes: python benchmarks/memory.py (Linux)"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from lifelaws.cli import main

CONFIG = """
studies:
  - name: memory
    simulations:
      - model: exponentiated_generalized_nh
        truth: {{alpha: [0.7, 1.7], lam: 1, beta: 1, gamma: [0.5, 1.5, 2]}}
        n: [200, 400]
        replicates: {}
"""

for replicates in (5_000, 50_000):
    with tempfile.TemporaryDirectory() as folder:
        main(["new", folder])
        Path(folder, "config.yaml").write_text(CONFIG.format(replicates))
        target = "results/cache/summaries/memory.simulation1.json"
        run = subprocess.Popen(
            [sys.executable, "-m", "snakemake", target, "--cores", "2"],
            cwd=folder,
            env=os.environ | {"LIFELAWS_FRESH": "1"},  # so that each job is a child whose memory counts
            stderr=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(run.pid, 0)
        print(
            f"12 x {replicates:,} replicates: {usage.ru_maxrss / 1e3:.0f} MB"
            if status == 0
            else "the run failed"
        )
