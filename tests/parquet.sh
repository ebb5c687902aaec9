#!/usr/bin/env bash
# Runs the tests of Parquet and Arrow against a finished build, with conda-forge's GDAL, pandas and pyarrow.
# GDAL is loaded at run time and the module fits any Python of its version, so nothing is built again.
# Usage: parquet.sh BUILD [ENVIRONMENT]. It needs micromamba, and makes the environment if it is missing.
set -euo pipefail
build=$(realpath "$1")
environment=$(realpath -m "${2:-$build/parquet-environment}")
cd "$(dirname "$0")"

if [[ ! -x $environment/bin/pytest ]]; then
  version=$(/usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_python_version())')
  micromamba create -y -q -p "$environment" -c conda-forge "python=$version" libgdal-core libgdal-arrow-parquet \
    pandas pyarrow geopandas-base pyproj dask-core h5py openpyxl pytest
fi

export PATHMILL=$build/pathmill PYTHONPATH=$build/python PATHMILL_REQUIRE_PARQUET=1
export PATHMILL_GDAL=$environment/lib/libgdal.so LD_LIBRARY_PATH=$environment/lib PATH=$environment/bin:$PATH
tests=("$environment/bin/python" -B -m pytest -q -rs -p no:cacheprovider)
"${tests[@]}" cli/formats/test_round_trips.py cli/formats/test_workbooks.py
"${tests[@]}" python/test_arrow.py python/test_notebook.py
