"""Runs the app in a folder with Nextmv's own local runner, and prints what that client understood."""

import json
import sys

import nextmv
from nextmv import local


def main(folder: str, options: str) -> None:
    app = local.Application(src=folder)
    result = app.new_run_with_result(
        input=json.load(sys.stdin),
        run_options=json.loads(options),
        polling_options=nextmv.PollingOptions(
            initial_delay=0.2, delay=0.2, backoff=0, jitter=0, max_duration=300
        ),
    )
    if result.metadata.status_v2 != nextmv.StatusV2.succeeded or result.output is None:
        sys.exit(f"the run failed: {app.run_logs(result.id)}")
    output = result.output
    output["statistics"] = nextmv.Statistics.from_dict(output["statistics"]).to_dict()
    output["metrics"] = result.metadata.metrics
    json.dump(output, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
