title: Teoría de colas y teletráfico
author: El proyecto colas
copyright: ""
only_build_toc_files: false  # so that a page missing from _toc.yml is a warning
exclude_patterns: [".*", colas, tests, binder, dist]

# The one setting for the repository's address, as https://github.com/OWNER/NAME.
# Left empty, it is taken from GitHub Actions or from a GitHub remote: see docs/publishing.md.
repository:
  url: ""
  branch: main

execute:
  execute_notebooks: force  # _ext/colas_runs.py decides which pages need it
  run_in_temp: true  # as a downloaded notebook runs: in an empty folder
  stderr_output: error
  show_tb: true
  timeout: 300

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""  # filled in once the repository is known
  colab_url: ""

html:
  use_multitoc_numbering: false
  extra_footer: >-
    <p>© Quienes contribuyen al proyecto colas. Puedes copiar y adaptar el texto con la licencia
    <a rel="license" href="https://creativecommons.org/licenses/by/4.0/deed.es">CC BY 4.0</a>
    y el código con la <a rel="license" href="https://spdx.org/licenses/MIT.html">MIT</a>.
    Ninguna de las dos cubre los cinco apuntes que el libro acompaña.</p>

latex:
  use_jupyterbook_latex: false

sphinx:
  recursive_update: true  # or html_theme_options below would replace the launch buttons
  local_extensions:
    colas_site: _ext
  config:
    # Jupyter Book's own list, less what the book does not use (Thebe's script throws errors).
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments  # unused, but Jupyter Book always passes it a setting
      - sphinx_external_toc
      - sphinx_book_theme
      - colas_site
      - colas_runs
      - colas_spanish
      - colas_repository
      - colas_downloads
      - colas_runtime
      - colas_lite
      - colas_answers
      - colas_practice
      - colas_calculator
      - colas_examples
      - colas_code
      - colas_styles
      - colas_weight
    include_patterns: ["chapters/*.md", "exercises/*.md", "exercises/solutions/*.md"]
    language: es
    nitpicky: true
    myst_heading_anchors: 4
    nb_merge_streams: true
    nb_render_markdown_format: myst  # or the formulas of explain() would stay as LaTeX source
    nb_code_prompt_show: Mostrar el código
    nb_code_prompt_hide: Ocultar el código
    togglebutton_hint: Mostrar
    togglebutton_hint_hide: Ocultar
    html_show_copyright: false
    html_scaled_image_link: false
    html_theme_options:
      navbar_persistent: []  # or the mobile menu is dead and there are two search boxes
      search_bar_text: Buscar en el libro…
      use_fullscreen_button: false  # beside the Binder and repository buttons, a phone has no room
