#!/usr/bin/env bash
# The last stage of a submission: checks every shard, and joins them.
#   merge.sbatch FOLDER PATHMILL ARGUMENT...
# A site's own #SBATCH lines and `module load` commands go here.

cd -- "$1" || exit 1
shift
exec "$@"
