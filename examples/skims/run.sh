#!/usr/bin/env bash
# Zone skims: the time, length and toll between all zones of a small planning model. Writes to the current folder.
set -euo pipefail
here=$(dirname "$0")

# through = 0 keeps trips from cutting through the centre's two connectors.
pathmill import "$here/links.csv" --vertices "$here/zones.csv" --undirected --time-unit min -o model.h5

pathmill matrix model.h5 "$here/zones.csv" --sum toll -o fastest.omx
pathmill matrix model.h5 "$here/zones.csv" --sum toll --minimise cost -o shortest.omx

# The same in two shards, as two machines would compute it.
for shard in 0 1; do
  pathmill matrix model.h5 "$here/zones.csv" --sum toll --shard "$shard/2" -o sharded.omx --quiet
done
pathmill merge sharded.omx.work -o sharded.omx
pathmill info sharded.omx
