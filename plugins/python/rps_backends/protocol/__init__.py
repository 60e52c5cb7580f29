"""The plugin's side of rpsctl's protocol, for any solver.

`rpsctl plugin new --lang python` copies this package into each new backend, so it imports
nothing from the package around it.
"""
