# What .ci/deps and .ci/test ask of the machine.
have() { command -v "$1" >/dev/null 2>&1; }
python=${RPS_PYTHON:-python3}
has_module() { "$python" -c 'import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))' "$1" 2>/dev/null; }
has_race_detector() { [ "$(go env GOOS)" = darwin ] || have "$(go env CC)"; }
