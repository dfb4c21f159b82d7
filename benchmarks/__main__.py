"""`python -m benchmarks [NAME …]` runs the named benchmarks, or all of them.

`kills=300` sets the number of kills. `replay` and `conversations` take arguments.
"""

import importlib
import pkgutil
import sys

import benchmarks

if sys.argv[1:2] in (["replay"], ["conversations"]):
    sys.exit(importlib.import_module(f"benchmarks.{sys.argv[1]}").main(sys.argv[2:]))

known = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if not m.name.endswith(("_bot", "__"))]
for word in sys.argv[1:] or known:
    name, *count = word.split("=", 1)
    if name not in known:
        sys.exit(f"There is no benchmark {name}. Choose from: {', '.join(known)}")
    if count and not (name == "kills" and count[0].isdecimal()):
        sys.exit("Only kills takes a number, as in kills=300")
    module = importlib.import_module(f"benchmarks.{name}")
    print(f"\n{name}: {module.__doc__.splitlines()[0]}", flush=True)
    module.main(*map(int, count))
