title: "vislab: a computer vision course that runs"
author: The vislab developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, ".*", my-labs, labs, tests, vislab, docs, benchmarks, "**.ipynb_checkpoints"]

execute:
  execute_notebooks: force
  run_in_temp: true
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [dollarmath]

sphinx:
  extra_extensions: [sphinx-mathjax-offline, vislab.course.sphinx_extension]
  config:
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    nb_ipywidgets_js: {}  # Sliders in the book need no widget scripts, which would come from the network.
    html_copy_source: false  # The sources hold the solutions. Each chapter links to its lab instead.
    html_show_sourcelink: false
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_context: {default_mode: light}
    html_theme_options:
      navbar_persistent: []  # Otherwise the menu button is dead at phone width.
      use_download_button: false
      home_page_in_toc: true
    add_module_names: false
    toc_object_entries: false
