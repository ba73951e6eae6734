"""Many runs of one model: planned, spread over workers, stored, and read back."""
