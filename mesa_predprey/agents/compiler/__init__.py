"""From the bytecode of a rule to machine code that does exactly what Python would.

Numba's front end turns bytecode into blocks of simple statements (`bytecode`). One walk over them
(`functions`) finds each value's type and writes LLVM's language for it (`emitter`), by the rules
in `language/`. `program` does so for all the functions of one loop, which share a `ledger`.
`native` makes and caches the machine code, and `machine` runs it on a model for as long as its
`inputs` stay the same.

Numba's own typing is not used: it merges int with float, wraps around on overflow, keeps lists on
the heap, has no generator expressions, and explains a mistake in its own terms. Two ideas take its
place. A value that may be one of several things carries a tag that says which. And whatever is
rare, such as an error or a logarithm of zero, is handed to Python, whose answer is then exact.
"""
