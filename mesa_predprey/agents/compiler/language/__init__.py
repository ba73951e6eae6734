"""The Python that rules may use: what each operator, attribute, call and built-in compiles to."""
