"""Lets Python run this folder, as the rps-backend-cpsat script beside it does."""

from rps_cpsat.main import main

main()
