# Builds and tests pathmill without root: conda env create -f environment.yml
name: pathmill
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - make
  - pkg-config
  - help2man
  - tbb-devel
  - hdf5
  - libboost-devel
  - fmt
  - fast_float
  - libabseil
  - xxhash
  - zlib
  - libarchive
  - icu
  - libpng
  - zstd
  - nlohmann_json
  - pybind11
  - setuptools
  - wheel
  - gtest
  - pytest
  - h5py
  - pandas
  - pytables
  - scipy
