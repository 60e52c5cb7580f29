"""SCIP, Gurobi and HiGHS as solver backends for rpsctl, through their makers' own bindings."""

VERSION = "0.1.0"
