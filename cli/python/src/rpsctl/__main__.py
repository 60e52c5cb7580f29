"""`python -m rpsctl` is the command, for an environment whose scripts are not on PATH."""

import os
import subprocess
import sys

from rpsctl import executable

command = [str(executable()), *sys.argv[1:]]
if sys.platform == "win32":
    sys.exit(subprocess.call(command))
os.execv(command[0], command)
