#!/usr/bin/env bash
# Installs the committed code from a wheel and from a git URL, each in a new environment outside
# the checkout, and runs every shipped study there.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

url="git+file://$checkout@$(git -C "$checkout" rev-parse HEAD)"
"${PYTHON:-python3}" -m venv wheel
"${PYTHON:-python3}" -m venv git
wheel/bin/pip wheel --quiet --no-deps --wheel-dir dist "$url"
wheel/bin/pip install --quiet dist/*.whl
git/bin/pip install --quiet "$url"

for origin in wheel git; do
  "$origin/bin/python" "$checkout/scripts/every_study.py" "$origin-runs" --reps 2
  "$origin/bin/irfsim" run choi_chudik --reps 10 --overwrite
  "$origin/bin/irfsim" tabulate
done
