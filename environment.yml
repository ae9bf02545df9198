# conda env create -f environment.yml && conda activate casc-widgets && casc app
name: casc-widgets
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - anywidget>=0.11,<0.12
  - bqplot>=0.13.1,<0.14
  - cloudpickle>=3
  - defusedxml>=0.7.1
  - highspy>=1.15
  - ipykernel>=6.29
  - ipywidgets>=8.1.9,<9
  - jinja2>=3.1
  - joblib>=1.5
  - jupyter_client>=8.6
  - jupyter_server>=2.21,<3
  - jupyterlab>=4.6,<5
  - lazy-loader>=0.4
  - markdown-it-py>=3
  - matplotlib-base>=3.10
  - nbconvert>=7
  - numba>=0.68
  - numpy>=2.2
  - openpyxl>=3.1.5
  - pandas>=3.0,<4
  - pillow>=11
  - platformdirs>=4
  - psutil>=5.9
  - python-dateutil>=2.9
  - pyzmq>=25
  - rich>=14
  - scipy>=1.16
  - tornado>=6.5
  - traitlets>=5.14
  - typer>=0.27
  - voila>=0.5.11,<0.6
  - pip
  - pip:
      - --editable .
