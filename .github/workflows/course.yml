# The checks on Linux, and the publishing of the site and the slides.
name: course

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

# One run at a time for a branch, so that an older site never replaces a newer one.
concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: python -m pip install uv && python -m uv run --group dev pytest
      - run: python -m uv run --group dev ruff check .
      - run: python -m uv run --group dev ruff format --check .
      - run: python -m uv run --group dev mypy

  older:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: python -m pip install uv
      - run: bash .ci/oldest
      - if: ${{ !cancelled() }}
        run: bash .ci/colab

  site:
    if: github.event_name != 'pull_request' && github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    timeout-minutes: 45
    permissions:
      contents: read
      pages: read # to learn the site's address
    env:
      COPULA_COURSE_CACHE: ${{ github.workspace }}/build/cache
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - id: pages
        uses: actions/configure-pages@v6
      # A cache cannot be changed, so each commit starts from the latest and saves its own.
      # The build itself knows which of the frames are still good.
      - uses: actions/cache@v6
        with:
          path: ${{ env.COPULA_COURSE_CACHE }}
          key: frames-${{ github.sha }}
          restore-keys: frames-
      - run: python -m pip install uv
      - env:
          ADDRESS: ${{ steps.pages.outputs.base_url }}
        run: python -m uv run copula-course site --out build/site --slides --url "$ADDRESS"
      # This leaves out hidden files. They are only records of the build, which no page needs.
      - uses: actions/upload-pages-artifact@v5
        with:
          path: build/site

  # The only job that may write runs none of the repository's code.
  publish:
    needs: site
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
