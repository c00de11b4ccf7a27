name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: book-${{ github.ref }}
  cancel-in-progress: false

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    permissions:
      contents: read
      pages: read
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - uses: actions/cache@v4  # every build checks these files' hashes again
        with:
          path: _build/pyodide-cache
          key: pyodide-${{ hashFiles('_ext/pyodide.json') }}
      - name: Ask for the site's address
        id: pages
        if: github.ref == 'refs/heads/main'
        uses: actions/configure-pages@v6
        continue-on-error: true  # the tests still run while Pages is switched off
      - run: .ci/run
        env:
          COLAS_SITE_URL: ${{ steps.pages.outputs.base_url }}
      - name: Print the book and the handout
        if: steps.pages.outputs.base_url
        run: python3 run.py pdf
        env:
          COLAS_SITE_URL: ${{ steps.pages.outputs.base_url }}
      # With no address there is only a test build, and the publish job says that Pages is off.
      - if: steps.pages.outputs.base_url
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  # Publishing does not wait for these: a new Python must not hold back a correction to the book.
  platforms:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.x" }  # the newest release
          - { os: windows-latest, python: "3.13" }
          - { os: macos-latest, python: "3.13" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          check-latest: true
          cache: pip
      - run: python run.py test

  publish:
    if: github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/configure-pages@v6  # fails, saying why, while Pages is switched off
      - id: deployment
        uses: actions/deploy-pages@v5
