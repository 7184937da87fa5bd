site_name: slotfit
site_description: Schedule jobs on identical machines around reservations, and prove how good the answer is
site_dir: build/manual
use_directory_urls: false  # so that the pages open from disk
exclude_docs: "*.py"
hooks: [docs/root_pages.py]

nav:
  - Start: [README.md, problem.md]
  - Guides: [solving.md, ratios.md, regressions.md, workshop.md, shards.md]
  - Reference:
      - cli.md
      - python.md
      - calendars.md
      - formats.md
      - titles.md
      - other-programs.md
      - replanning.md
      - deadlines.md
      - harness.md
      - certificates.md
  - Explanation: [methods.md, reference-solvers.md, hybrid.md, benchmarks.md, references.md]
  - Development: [architecture.md, contributing.md, CHANGELOG.md]

theme:
  name: readthedocs
  highlightjs: false  # Pygments colours the code when the site is built

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search
  - markdown-exec
  - mkdocstrings:
      handlers:
        python:
          paths: [solver]
          options:
            docstring_style: google
            filters: ["!^_"]
            inherited_members: true
            members_order: __all__
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
