# Publishes the site on GitHub Pages. First choose Settings → Pages → Source: GitHub Actions.
# To publish a course, see "GitHub Pages" in docs/site.md.
name: Site

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    env:
      ECGLAB_CACHE: ${{ github.workspace }}/build/recordings
      PACKAGE: .[site] # in a course's own repository: ecglab[site] @ git+https://github.com/OWNER/NAME
      COURSE: "" # a course's folder in this repository; empty for ecglab's own lessons
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Keep the recordings, so that PhysioNet is asked once
        uses: actions/cache@v4
        with:
          path: build/recordings
          key: recordings-${{ github.run_id }}
          restore-keys: recordings-
      - run: python -m pip install "$PACKAGE"
      - run: ecglab site build/site ${COURSE:+--course "$COURSE"}
      - uses: actions/upload-pages-artifact@v3
        with:
          path: build/site

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v4
