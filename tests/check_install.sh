#!/usr/bin/env bash
# Installs the committed tree from a wheel, then from a git URL, in a clean environment outside the
# checkout, and builds the demo's five models with each.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv venv
git clone --quiet "$checkout" clone
venv/bin/pip wheel --quiet --no-deps ./clone
rm -rf clone
for source in covey-*.whl "git+file://$checkout"; do
    venv/bin/pip install --quiet "$source"
    venv/bin/covey demo --quiet
    kinds=$(venv/bin/covey query demo.duckdb "select count(distinct kind) from covey.models" --format csv | tail -n 1)
    echo "$source: ${kinds//[^0-9]/} kinds"
    [ "${kinds//[^0-9]/}" = 5 ]
    venv/bin/pip uninstall --quiet --yes covey
    rm -r demo.duckdb demo-project
done
