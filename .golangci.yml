version: "2"

run:
  timeout: 10m

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - asasalint
    - bidichk
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - forbidigo
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - intrange
    - modernize
    - nilnesserr
    - nolintlint
    - reassign
    - revive
    - unconvert
    - usestdlibvars
    - usetesting
    - wastedassign

  settings:
    # The arrows: cli → core → plugins/backend/contract → modelfmt, and cli → plugins/host.
    # The longest matching prefix decides. Tests may cross them, to run real backends.
    depguard:
      rules:
        modelfmt:
          list-mode: lax
          files: ["${base-path}/modelfmt/**", "!$test"]
          allow: [github.com/rps/rps/modelfmt]
          deny:
            - pkg: github.com/rps/rps
              desc: modelfmt imports nothing else of ours
        mesh:
          list-mode: lax
          files: ["${base-path}/core/mesh/**", "!$test"]
          deny:
            - pkg: github.com/rps/rps
              desc: core/mesh imports nothing of ours, so the verifier shares no logic with the schedulers
        proof:
          list-mode: strict
          files: ["${base-path}/core/proof/**", "!$test"]
          # The checker shares no logic with the solver.
          allow: [$gostd, github.com/rps/rps/core/mesh$]
        core:
          list-mode: lax
          files: ["${base-path}/core/**", "!$test"]
          allow: [github.com/rps/rps/plugins/backend/contract]
          deny:
            - pkg: github.com/rps/rps/plugins
              desc: core imports only plugins/backend/contract, so it knows no backend by name and links no gRPC
            - pkg: github.com/rps/rps/cli
              desc: nothing imports the command line
        plugins:
          list-mode: lax
          files: ["${base-path}/plugins/**", "!$test"]
          deny:
            - pkg: github.com/rps/rps/core
              desc: backends know nothing about networks
            - pkg: github.com/rps/rps/cli
              desc: nothing imports the command line
        contract:
          list-mode: lax
          files: ["${base-path}/plugins/backend/**", "${base-path}/plugins/host/**", "!$test"]
          deny:
            - pkg: github.com/rps/rps/plugins/native
              desc: the contract and the host know no backend by name
            - pkg: github.com/rps/rps/plugins/highs
              desc: the contract and the host know no backend by name
            - pkg: github.com/rps/rps/plugins/cbc
              desc: the contract and the host know no backend by name
            - pkg: github.com/rps/rps/plugins/lpsolve
              desc: the contract and the host know no backend by name
        backends:
          list-mode: lax
          files: ["${base-path}/plugins/{backend,cbc,example,highs,lpsolve,native}/**", "!$test"]
          deny:
            - pkg: github.com/rps/rps/plugins/host
              desc: the host launches backends, not the other way round
    errcheck:
      exclude-functions:
        # Reports go through a buffer that keeps the first error, and a failed
        # message to standard error has nowhere to be reported.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*bufio.Writer).Write
        - (*bufio.Writer).WriteByte
        - (*bufio.Writer).WriteRune
        - (*bufio.Writer).WriteString
    forbidigo:
      forbid:
        - pattern: ^(fmt\.Print(|f|ln)|print|println)$
          msg: write to an io.Writer or a logger that the caller gave
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      enable-default-rules: true
      rules:
        - name: exported
          arguments: [disable-stuttering-check]

  exclusions:
    generated: strict
    rules:
      - linters: [forbidigo]
        path: _test\.go$ # examples print
      - linters: [errcheck]
        source: ^\s*defer .*\.Close\(\)$ # where Close can lose data, it is not deferred

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/rps/rps]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
