# For conda users: `conda env create -f environment.yml`, then `pip install --no-deps .`
# The versions are those of pyproject.toml; a test holds the two together.
name: heliosynth
channels:
  - conda-forge
  - bioconda
dependencies:
  - python>=3.11
  - pip
  - h5py>=3.11
  - jinja2>=3.1
  - lazy-loader>=0.4
  - matplotlib>=3.9
  - numba>=0.61
  - numpy>=2.1
  - packaging>=24
  - pandas>=3.0
  - psutil>=6
  - pvlib>=0.13.1
  - pyarrow>=22
  - pydantic>=2.11
  - python-calamine>=0.3
  - pyyaml>=6
  - requests>=2.32.2
  - scipy>=1.15
  # Bioconda's `snakemake` adds extras that hold pandas below 3.
  - snakemake-minimal>=9.27,<10
  - statsmodels>=0.14.6
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - typer>=0.20
