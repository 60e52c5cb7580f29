"""Lets Python run this folder, as the scripts beside it do. The first argument is the script's name."""

import sys

from rps_backends import main

script = sys.argv.pop(1)
{"rps-backend-gurobi": main.gurobi, "rps-backend-highs-lib": main.highs, "rps-backend-scip": main.scip}[
    script
]()
