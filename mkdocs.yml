site_name: framesafe
site_description: 3D attitude and frames, with the frames in the types
use_directory_urls: false
exclude_docs: |
  examples/

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]

extra_css: [style.css]
extra:
  polyfills: [iframe-worker.js]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.highlight: { pygments_lang_class: true }
  - pymdownx.superfences
  - pymdownx.snippets: { check_paths: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [tools/inherit_docstrings.py]
            filters: ["!^_", "^__(matmul|mul|pow)__$"]
            heading_level: 2
            inherited_members: true
            line_length: 92
            members_order: source
            merge_init_into_class: true
            overloads_only: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
  - offline

nav:
  - Start:
      - Overview: index.md
      - Tutorial: tutorial.md
      - howto.md
      - conventions.md
      - t_a_b.md
      - scipy.md
      - examples.md
  - Compute:
      - values.md
      - poses.md
      - series.md
      - kinematics.md
      - moving.md
      - filters.md
      - derivatives.md
      - uncertainty.md
      - generic.md
      - graph.md
      - robots.md
      - tensors.md
  - Data in and out:
      - files.md
      - check.md
      - cli.md
      - ros.md
      - interop.md
      - notebooks.md
  - Check a claim:
      - guarantees.md
      - accuracy.md
      - performance.md
      - formulas.md
  - Work on it:
      - architecture.md
      - testing.md
  - API:
      - api/values.md
      - api/poses.md
      - api/motion.md
      - api/time.md
      - api/filters.md
      - api/files.md
      - api/diagnostics.md
      - api/tensors.md
      - api/other.md
