#!/usr/bin/env bash
# The main job from start to end: 10,000 exact budget routes on a generated network of over a million edges.
# Usage: demo.sh PATHMILL FOLDER
set -euo pipefail
program=$(realpath "$(command -v "$1")")
mkdir -p "$2"
cd "$2"

pathmill() {
  printf '\n$ pathmill %s\n' "$*"
  "$program" "$@"
}

pathmill generate roads --vertices 400000 -o roads.h5
pathmill generate queries roads.h5 --count 10000 --slack 0.1 -o queries.h5
pathmill run roads.h5 queries.h5 -o answers.h5
pathmill verify roads.h5 queries.h5 answers.h5
pathmill export answers.h5 -o answers.csv
head -n 6 answers.csv
pathmill report answers.h5 --network roads.h5 -o report.html
printf '\nThe report is %s\n' "$PWD/report.html"
