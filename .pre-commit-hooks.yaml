- id: qsc-check
  name: qsc check
  description: Prove that no Q# program clones a qubit or uses a released one.
  entry: qsc check
  language: python
  files: (\.qsc?|(^|/)qsharp\.json)$
  # One call for all the files, so that a project is checked once; qsc uses the cores itself.
  require_serial: true
