# `make site` builds the manual into build/site.
site_name: irfsim
site_dir: build/site
use_directory_urls: false
strict: true
hooks: [scripts/site_pages.py]
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}
validation: {anchors: warn}
not_in_nav: results/*.md
nav:
  - README.md
  - docs/python.md
