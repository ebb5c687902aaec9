#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing for the named purposes.
# Usage: install-packages.sh build|python|test|bench|package|ci...
set -euo pipefail

declare -A packages=(
  [build]="g++ cmake make pkg-config help2man libtbb-dev libhdf5-dev libboost-program-options-dev libfmt-dev
    libfast-float-dev libabsl-dev libxxhash-dev zlib1g-dev libarchive-dev libicu-dev libpng-dev libzstd-dev
    libosmium2-dev libexpat1-dev libbz2-dev nlohmann-json3-dev libgdal-dev tzdata"
  [python]="python3-dev pybind11-dev python3-numpy python3-pandas python3-setuptools python3-wheel"
  [test]="libgtest-dev python3-pytest python3-h5py python3-numpy python3-pandas python3-tables python3-scipy
    python3-openpyxl python3-geopandas gdal-bin"
  [bench]="time libboost-graph-dev python3-matplotlib"
  [package]="dpkg-dev file"
  [ci]="git zstd ccache ninja-build clang clang-format clang-tidy libclang-rt-dev libomp-dev llvm shellcheck mypy
    slurmctld slurmd slurm-client munge iproute2 chromium osmium-tool"
)

if [[ -n ${CONDA_PREFIX:-} ]] || ! command -v apt-get >/dev/null; then
  echo "Not installing packages with apt here. environment.yml lists what pathmill needs." >&2
  exit 0
fi

missing=()
for purpose in "$@"; do
  for package in ${packages[$purpose]}; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
      missing+=("$package")
    fi
  done
done
((${#missing[@]} > 0)) || exit 0

echo "Installing ${missing[*]}" >&2
as_root=(env DEBIAN_FRONTEND=noninteractive)
((EUID == 0)) || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
