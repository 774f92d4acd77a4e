# For conda users: conda env create && conda activate occurrence && occurrence run
name: occurrence
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - astropy>=7.2
  - click>=8.2
  - ipykernel>=6.29.5
  - jupyterlab>=4.2
  - jupytext>=1.16
  - matplotlib>=3.9
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=3.0
  - papermill>=2.6
  - psutil>=5.9
  - pyarrow>=17
  - pylatexenc>=2.10
  - pyyaml>=6.0
  - rich>=13.7
  - scikit-learn>=1.5
  - scipy>=1.15
  - threadpoolctl>=3.5
  - pip
  - pip:
      - --editable .
