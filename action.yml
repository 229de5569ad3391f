name: qsc check
description: Prove that no Q# program clones a qubit or uses a released one.

inputs:
  path:
    description: The file or folder to check.
    default: .
  args:
    description: More flags for `qsc check`, separated by spaces, such as `--strict`.
    default: ""
  sarif-file:
    description: Where to write a SARIF log as well, if anywhere.
    default: ""
  install:
    description: >-
      `full` lets later steps use every command of qsc. `check` installs only what `qsc check`
      needs, which is much smaller.
    default: full
  cache:
    description: Whether to keep proofs and fetched dependencies from one run to the next.
    default: "true"
  python-version:
    description: The Python that runs qsc; 3.11 or later.
    default: "3.13"

# Inputs reach the scripts through the environment, so that they stay data.
runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false
    - id: install
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        QSC_INSTALL: ${{ inputs.install }}
        QSC_WHAT: ${{ github.job }} ${{ inputs.path }} ${{ inputs.args }}
      run: |
        case "$QSC_INSTALL" in
          full | check) ;;
          *) echo "::error::The input 'install' must be 'full' or 'check'."; exit 2 ;;
        esac
        "$PYTHON" -m venv "$RUNNER_TEMP/qsc"
        bin="$RUNNER_TEMP/qsc/bin" command=qsc
        [ -d "$bin" ] || bin="$RUNNER_TEMP/qsc/Scripts" command=qsc.exe
        pip_install() { "$bin/python" -m pip install --quiet --disable-pip-version-check "$@"; }
        if [ "$QSC_INSTALL" = check ]; then
          pip_install -r "$GITHUB_ACTION_PATH/requirements-check.txt"
          pip_install --no-deps "$GITHUB_ACTION_PATH"
        else
          pip_install "$GITHUB_ACTION_PATH"
        fi
        # The launcher alone goes on the path, so that later steps keep their own python and pip.
        mkdir -p "$RUNNER_TEMP/qsc-command"
        cp "$bin/$command" "$RUNNER_TEMP/qsc-command"
        echo "$RUNNER_TEMP/qsc-command" >> "$GITHUB_PATH"
        echo "key=qsc-$RUNNER_OS-$(cksum <<< "$QSC_WHAT" | cut -d' ' -f1)" >> "$GITHUB_OUTPUT"
    # An entry of GitHub's cache never changes, so each run saves a new one and restores the latest.
    - id: restore
      if: inputs.cache == 'true'
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/qsc-cache
        key: ${{ steps.install.outputs.key }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: ${{ steps.install.outputs.key }}-
    - shell: bash
      env:
        QSC_PATH: ${{ inputs.path }}
        QSC_ARGS: ${{ inputs.args }}
        QSC_SARIF: ${{ inputs.sarif-file }}
        XDG_CACHE_HOME: ${{ runner.temp }}/qsc-cache
      run: |
        set -f
        qsc check --fetch --format github ${QSC_SARIF:+"--sarif=$QSC_SARIF"} $QSC_ARGS -- "$QSC_PATH"
    # A failing check has proved most of the project too, and the next run is likely to follow soon.
    - if: always() && steps.restore.outcome == 'success'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/qsc-cache
        key: ${{ steps.restore.outputs.cache-primary-key }}
