"""What rules call: storage, spaces, chance and turns.

This code is written once. With `compiled=False` Python runs it, and otherwise it is compiled
together with the rules, so the two ways cannot drift apart. That asks four things of it:

- Whatever changes during a turn lives in an array, held as a `memoryview`, whose items are plain
  Python numbers. Compiled code can read an attribute of these objects, but not set one.
- A function marked `in_python` is never compiled, and may replace arrays. So no variable holds
  an array across a call to one.
- Compiled, it checks neither its indexes nor its sums. What comes from a rule is checked first.
- It keeps to the Python that rules may use.
"""
