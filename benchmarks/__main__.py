"""`python -m benchmarks [NAME …]` runs the named benchmarks, or all of them. `replay` takes arguments."""

import importlib
import pkgutil
import sys

import benchmarks

if sys.argv[1:2] == ["replay"]:
    sys.exit(importlib.import_module("benchmarks.replay").main(sys.argv[2:]))

known = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if not m.name.endswith(("_bot", "__"))]
for name in sys.argv[1:] or known:
    if name not in known:
        sys.exit(f"There is no benchmark {name}. Choose from: {', '.join(known)}")
    module = importlib.import_module(f"benchmarks.{name}")
    print(f"\n{name}: {module.__doc__.splitlines()[0]}", flush=True)
    module.main()
