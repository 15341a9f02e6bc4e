# conda env create -f environment.yml; conda activate lvlib; lvlib start
name: lvlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - charset-normalizer>=3.3
  - contourpy>=1.2
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - markupsafe>=2.1
  - matplotlib>=3.9
  - mistune>=3.1
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - pillow>=10.3
  - psutil>=6.0
  - pytest>=8.2
  - python-calamine>=0.11
  - scipy>=1.14
  - tqdm>=4.66
  - traitlets>=5.14
  - pip
  - pip:
      - -e .
