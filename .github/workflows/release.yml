# Builds the binary, the wheel and the .NET packages for a tag, and attaches them to a draft release.
# This workflow has never run. docs/install.md says which of its builds have been tried by other means.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  native:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runtime: linux-x64, os: ubuntu-24.04 }
          - { runtime: linux-arm64, os: ubuntu-24.04-arm }
          - { runtime: osx-arm64, os: macos-latest }
          - { runtime: win-x64, os: windows-latest }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: PYTHON=python eng/package
      - name: Try the binary and the wheel
        run: |
          artifacts/markov verify
          python -m pip install artifacts/markovsolver-*.whl pytest pandas
          python -m pytest python/tests/test_models.py
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runtime }}
          path: artifacts/markov*

  release:
    needs: native
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/download-artifact@v4
        with:
          path: binaries
      - name: Pack
        run: |
          chmod +x binaries/*/markov
          dotnet pack -c Release -o release -p:NativeTools=linux-x64+linux-arm64+osx-arm64+win-x64 -p:Binaries="$PWD/binaries"
          mv binaries/*/*.whl release
          for folder in binaries/*; do tar -czf "release/markov-${folder#*/}.tar.gz" -C "$folder" .; done
      - if: github.ref_type == 'tag'
        run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes release/*
        env:
          GH_TOKEN: ${{ github.token }}
