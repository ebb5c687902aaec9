#!/usr/bin/env bash
# The first stage of a submission: builds the index that every task then maps.
#   prepare.sbatch FOLDER PATHMILL ARGUMENT...
# A site's own #SBATCH lines and `module load` commands go here.

cd -- "$1" || exit 1
shift
exec "$@"
