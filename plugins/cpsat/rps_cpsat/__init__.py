"""OR-Tools CP-SAT as a solver backend for rpsctl."""

VERSION = "0.1.0"
