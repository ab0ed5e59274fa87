version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, gocritic, misspell, nilerr, noctx, nolintlint, revive, rowserrcheck, unconvert, unparam]
  settings:
    # The import order of docs/development.md. Each rule names a layer, and the
    # files that may not import it. Tests may import what they like.
    depguard:
      rules:
        instance:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,search}/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/instance}]
        features:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,search}/**", "**/instance/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/features}, {pkg: github.com/rcptune/rcptune/internal/families}, {pkg: github.com/rcptune/rcptune/internal/mip}]
        solver:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,families,mip,search}/**", "**/{instance,features}/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/solver}]
        policy:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,families,mip,search}/**", "**/{instance,features,solver}/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/policy}]
        search:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,families,mip}/**", "**/{instance,features,solver,policy}/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/internal/search}]
        tuner:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,families,mip,search}/**", "**/{instance,features,solver,policy}/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/internal/planspace}, {pkg: github.com/rcptune/rcptune/internal/program}, {pkg: github.com/rcptune/rcptune/tuner}]
        store:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,families,mip,search,planspace,program}/**", "**/{instance,features,solver,policy,tuner}/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/internal/database}, {pkg: github.com/rcptune/rcptune/migrations}, {pkg: github.com/rcptune/rcptune/store}]
        analysis:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,families,mip,search,planspace,program,database}/**", "**/{instance,features,solver,policy,tuner,migrations,store}/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/internal/analysis}]
        service:
          files: ["**/internal/{atomicfile,dag,dbfile,effort,parallel,progress,stats,table,text,version,wait,families,mip,search,planspace,program,database,analysis}/**", "**/{instance,features,solver,policy,tuner,migrations,store}/**", "!$test"]
          deny: [{pkg: github.com/rcptune/rcptune/internal/service}]
    misspell:
      locale: UK
      mode: restricted
  exclusions:
    # Errors from printing, and from closing what was only read.
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
