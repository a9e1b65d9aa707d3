name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  debian:
    strategy:
      fail-fast: false
      matrix:
        release: [12, 13]
    runs-on: ubuntu-latest
    # The image is bare, so a package that scripts/install-packages lacks fails the run.
    container:
      image: debian:${{ matrix.release }}
      options: --shm-size=1g  # the ranks of Open MPI talk through shared memory
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
