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
  python-version:
    description: The Python that runs qsc; 3.11 or later.
    default: "3.13"

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false
    - shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$PYTHON" -m venv "$RUNNER_TEMP/qsc"
        bin="$RUNNER_TEMP/qsc/bin"
        [ -d "$bin" ] || bin="$RUNNER_TEMP/qsc/Scripts"
        "$bin/python" -m pip install --quiet "$GITHUB_ACTION_PATH"
        echo "$bin" >> "$GITHUB_PATH"
    - shell: bash
      # Inputs reach the script through the environment, so that they stay data.
      env:
        QSC_PATH: ${{ inputs.path }}
        QSC_ARGS: ${{ inputs.args }}
        QSC_SARIF: ${{ inputs.sarif-file }}
      run: |
        set -f
        if [ -n "$QSC_SARIF" ]; then
          mkdir -p -- "$(dirname -- "$QSC_SARIF")"
          qsc check --format sarif $QSC_ARGS -- "$QSC_PATH" > "$QSC_SARIF" || true
        fi
        qsc check --format github $QSC_ARGS -- "$QSC_PATH"
