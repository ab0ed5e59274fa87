# Configuration of `rcptune serve`. It works as it is; docs/daemon.md has the details.
# Paths are relative to this file.

database: rcptune.db          # or postgres://…
listen: 127.0.0.1:8642        # any other than a loopback address needs a token
# token_file: token.txt
# cores: 4                    # default: all

studies:
  - name: nightly
    # Without this line the study uses generated instances.
    # instances: [instances]
    on_new_instances: true    # re-tune when those folders get new instances
    schedule: "0 22 * * *"
    # timezone: Europe/Berlin # default: this machine's
    space: full
    budgets: [100, 1000]
    trials: 600               # or time: 8h, or both
    out: policies/nightly.json
    # exports: [{to: python, out: policies/nightly.py}]
    # on_finish: [sh, -c, 'echo "$RCPTUNE_SUMMARY" | mail -s rcptune "$USER"']
    # keep_tunings: 30        # older ones lose their trials; default: all keep them
