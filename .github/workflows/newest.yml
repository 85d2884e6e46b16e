# The tests on the newest Python and dependencies, once a month.
# In a public repository, GitHub disables a workflow that has a schedule after 60 days without
# activity. That stops the whole file, so keep everything else out of this one.
name: newest

on:
  schedule:
    - cron: "17 5 1 * *"
  workflow_dispatch:

permissions:
  contents: read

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
          python-version: "3.x"
      - name: Lift the date that pins the dependencies
        run: sed -i '/^exclude-newer/d' pyproject.toml
      - run: python -m pip install uv && python -m uv run --group dev pytest
