"""`python -m benchmarks [NAME …]` runs the named benchmarks, or all of them. `kills=300` sets its size."""

import importlib
import inspect
import pkgutil
import sys

import benchmarks

known = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if not m.name.endswith(("_bot", "__"))]
for argument in sys.argv[1:] or known:
    name, _, size = argument.partition("=")
    if name not in known:
        sys.exit(f"There is no benchmark {name}. Choose from: {', '.join(known)}")
    module = importlib.import_module(f"benchmarks.{name}")
    if size and not (size.isdecimal() and inspect.signature(module.main).parameters):
        sys.exit(f"{argument}: only a benchmark that has a size takes one, as a number: kills=300")
    print(f"\n{name}: {module.__doc__.splitlines()[0]}", flush=True)
    module.main(*([int(size)] if size else []))
