version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - nolintlint
    - unconvert
    - wastedassign
  settings:
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
  exclusions:
    presets:
      - std-error-handling
    rules:
      # These names are deprecated for outside programs only.
      - linters: [staticcheck]
        text: "SA1019: .* It serves fsngen's own packages"

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
