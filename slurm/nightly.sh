#!/usr/bin/env bash
# A nightly job to copy and edit: apply tonight's changes, refresh the index, and answer tonight's queries.
# It expects network.h5, tonight.csv and queries.csv in FOLDER, and writes answers-DATE.h5 there.
#
#   nightly.sh FOLDER [SBATCH_OPTION...]
#
# With `scrontab -e` (give it the time to wait for the whole submission):
#   #SCRON -c 4 --mem 16G -t 8:00:00
#   0 1 * * * /path/to/nightly.sh /data/routing -p compute -c 16 -t 2:00:00
# With `crontab -e` on a login node, the same line without the #SCRON.
#
# Running it again on the same day does only what is missing.
set -euo pipefail
pathmill=${PATHMILL:-pathmill}
cd -- "$1"
shift

"$pathmill" import network.h5 --update tonight.csv -o tonight.h5
if [[ -e tonight.index ]]; then
  "$pathmill" prepare tonight.h5 --reuse tonight.index -o tonight.index
else
  "$pathmill" prepare tonight.h5 -o tonight.index
fi
"$pathmill" submit tonight.h5 queries.csv --index tonight.index -o "answers-$(date +%F).h5" \
  --shards "${SHARDS:-64}" --wait -- "$@"
