site_name: slotfit
site_description: Schedule jobs on identical machines around reservations, and prove how good the answer is
site_dir: build/manual
use_directory_urls: false  # so that the pages open from disk
exclude_docs: "*.py"
hooks: [docs/root_pages.py]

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
