"""What sensitivity analysis and fitting share: rounds of runs, each reduced to a few outputs."""
