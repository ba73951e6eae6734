"""What every model shares: parameters, seeds, the step loop, agents and spaces."""
