site_name: coea
docs_dir: docsite/static  # the hooks add the pages, at their places in the repository
hooks: [docsite/mkdocs_hooks.py]
watch: [README.md, docs]
strict: true
use_directory_urls: false

theme:
  name: readthedocs
  highlightjs: false  # it would come from another host
  navigation_depth: 3
extra_css: [style.css]

markdown_extensions:
  - codehilite: {guess_lang: false, noclasses: true}

plugins:
  - search: {separator: '[\s\-.,:;=()/]+', min_search_length: 2}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Overview: README.md
  - Contents: docs/README.md
  - Tutorials:
      - docs/first-experiment.md
      - docs/first-check.md
      - docs/first-design.md
  - Guides to experiments:
      - docs/configs.md
      - docs/suites.md
      - docs/design-problems.md
      - docs/handlers.md
      - docs/tables.md
      - docs/figures.md
      - docs/stored-runs.md
      - docs/clusters.md
  - Guides to your own code:
      - docs/own-problems.md
      - docs/own-algorithms.md
      - docs/solving.md
      - docs/python.md
      - docs/libraries.md
      - docs/importing.md
  - Guides to published results:
      - docs/checking.md
      - docs/reproducing.md
  - Algorithms:
      - docs/algorithms/de-sqp.md
      - docs/algorithms/de-sqp-specification.md
      - docs/algorithms/atm.md
      - docs/algorithms/aatm.md
      - docs/algorithms/hea-act.md
      - docs/algorithms/ade.md
      - docs/algorithms/heco-de.md
      - docs/algorithms/colshade.md
      - docs/algorithms/emag-es.md
      - docs/algorithms/c2ode.md
      - docs/algorithms/rdex.md
      - docs/algorithms/smes.md
      - docs/algorithms/is-paes.md
      - docs/algorithms/alpha-simplex.md
      - docs/algorithms/baselines.md
  - Reference:
      - Commands: docs/reference/commands.md
      - The Python interface: docs/reference/python.md
      - Algorithms' parameters: docs/reference/algorithms.md
      - Handlers' parameters: docs/reference/handlers.md
      - Problems: docs/reference/problems.md
      - Config keys and record fields: docs/reference/files.md
  - The project:
      - docs/performance.md
      - docs/architecture.md
      - CONTRIBUTING.md
