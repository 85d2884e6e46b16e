name: copula-course
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.2
  - scipy>=1.17
  - matplotlib>=3.10
  - pillow>=10
  - openpyxl>=3.1
  - ipywidgets>=8.1
  - jupyterlab>=4.4
  - pip
  - pip:
      - .
