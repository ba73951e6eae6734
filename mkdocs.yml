site_name: mesa-predprey
site_description: Five papers on spatial predator-prey dynamics, as fast Mesa models
site_dir: build/site
strict: true
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]
markdown_extensions:
  - tables
  - pymdownx.superfences
  - toc: { permalink: true }
validation:
  omitted_files: warn
  anchors: warn
nav:
  - Getting started: index.md
  - Models:
      - models/finite-range.md
      - models/disordered-lattice.md
      - models/life-cycle.md
      - models/reaction-diffusion.md
      - models/noisy-map.md
  - Using them:
      - mesa.md
      - sweeps.md
      - sensitivity.md
      - fitting.md
      - machines.md
      - own-files.md
      - explorer.md
      - teaching.md
  - Your own rules:
      - tutorial.md
      - agents.md
      - reactions.md
      - from-mesa-and-netlogo.md
      - own-model.md
  - Results:
      - reproduction.md
      - performance.md
  - Reference:
      - analysis.md
      - api.md
      - formats.md
      - upgrading.md
      - architecture.md
