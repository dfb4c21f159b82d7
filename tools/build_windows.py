"""Builds the Windows installer in `dist/`, on any system that has micromamba and makensis."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ROOT / "deploy" / "windows"
PYTHON = "3.13.15"
ONLY_AS_SOURCE = ["openlocationcode"]  # pure Python, with no wheel on PyPI
ONLY_ON_WINDOWS = ["colorama"]  # pip judges a requirement's marker by the system that it runs on
UNUSED = ["bin", "conda-meta", "etc", "include", "libs", "Library", "Scripts", "share", "Tools"]
UNUSED_IN_LIB = ["ensurepip", "idlelib", "site-packages", "test", "tkinter", "turtledemo"]
NSIS_LANGUAGES = {"zh-TW": "TRADCHINESE", "en": "ENGLISH"}


def run(*words: str | Path) -> None:
    subprocess.run([str(word) for word in words], check=True)


def fetch_python(home: Path, licences: Path) -> None:
    where = ("--platform", "win-64", "--override-channels", "-c", "conda-forge")
    run("micromamba", "create", "-qy", "--always-copy", "-p", home, *where, f"python={PYTHON}")
    listed = []
    for record in sorted((home / "conda-meta").glob("*.json")):
        package = json.loads(record.read_bytes())
        listed.append(f"{package['name']} {package['version']}: {package['license']}")
        if (texts := Path(package["extracted_package_dir"]) / "info" / "licenses").is_dir():
            shutil.copytree(texts, licences / package["name"])
    listed.append(r"Each Python library has its own in python\Lib\site-packages\*.dist-info.")
    (licences / "README.txt").write_text("\n".join(listed), "utf-8", newline="\r\n")
    for library in (home / "Library" / "bin").glob("*.dll"):  # where they are found without conda's PATH
        if not (home / library.name).exists():
            shutil.copy(library, home)
    for folder in (*(home / name for name in UNUSED), *(home / "Lib" / name for name in UNUSED_IN_LIB)):
        shutil.rmtree(folder, ignore_errors=True)
    for symbols in [*home.rglob("*.pdb")]:
        symbols.unlink()


def add_libraries(home: Path, wheels: Path) -> None:
    pip, pinned = (sys.executable, "-m", "pip", "-q"), ("-c", ROOT / "constraints.txt")
    run(*pip, "wheel", *pinned, "--no-deps", "-w", wheels, ROOT, *ONLY_AS_SOURCE)
    (ours,) = wheels.glob("township_eoc_bot-*.whl")
    windows = ("--platform", "win_amd64", "--python-version", PYTHON, "--only-binary", ":all:")
    into = ("--target", home / "Lib" / "site-packages", "--no-compile")
    run(*pip, "install", *pinned, *windows, *into, "-f", wheels, f"{ours}[ngrok]", *ONLY_ON_WINDOWS)


def add_our_files(program: Path) -> None:
    for script in SOURCES.glob("*.cmd"):
        (program / script.name).write_text(script.read_text("ascii"), "ascii", newline="\r\n")
    (program / "task.xml").write_text((SOURCES / "task.xml").read_text("ascii"), "utf-16")
    for name in ("LICENSE", "NOTICE.md"):
        shutil.copy(ROOT / name, program / "licences")


def installer_words() -> str:
    lines = []
    for language, theirs in NSIS_LANGUAGES.items():
        sentences = tomllib.loads((ROOT / "locales" / language / "setup.toml").read_text("utf-8"))
        for key, sentence in sentences["installer"].items():
            escaped = sentence.replace("$", "$$").replace('"', '$\\"').replace("\n", "$\\r$\\n")
            lines.append(f'LangString {key} ${{LANG_{theirs}}} "{escaped}"\n')
    return "".join(lines)


def main() -> None:
    if missing := [tool for tool in ("micromamba", "makensis") if not shutil.which(tool)]:
        sys.exit(f"Install {' and '.join(missing)} first. Debian has makensis in the package nsis.")
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    installer = ROOT / "dist" / f"eocbot-{version}-setup.exe"
    installer.parent.mkdir(exist_ok=True)
    with TemporaryDirectory() as scratch:
        stage = Path(scratch)
        (licences := (program := stage / "program") / "licences").mkdir(parents=True)
        fetch_python(program / "python", licences)
        add_libraries(program / "python", stage / "wheels")
        add_our_files(program)
        (stage / "words.nsh").write_text(installer_words(), "utf-8-sig")
        defined = (f"-DVERSION={version}", f"-DSTAGE={stage}", f"-DOUT={installer}")
        run("makensis", "-V2", "-WX", *defined, SOURCES / "installer.nsi")
    print(installer)


if __name__ == "__main__":
    main()
