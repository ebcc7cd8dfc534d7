#!/usr/bin/env python3
"""Usage: make-man.py GOVOS TEMPLATE

Prints the manual page: the template, with what `govos COMMAND --help` says in place of @COMMANDS@.
"""
import re
import subprocess
import sys
from pathlib import Path

# An entry starts two spaces in. Its meaning follows after two more, or on the next lines.
ENTRY = re.compile(r"^  (\S.*?)(?:(?: {2,}|\n {3,})(\S.*(?:\n {3,}\S.*)*))?$", re.M)


def roff(text: str) -> str:
    """A line may be broken after any comma, since lists of values have no spaces."""
    return "\\&" + text.replace("\\", "\\e").replace("-", "\\-").replace(",", ",\\:")


def sections(govos: str, *command: str) -> dict[str, str]:
    text = subprocess.run([govos, *command, "--help"], check=True, capture_output=True,
                          text=True).stdout
    first, *rest = re.split(r"^(\w+):\n", text, flags=re.M)
    return {"": first, **dict(zip(rest[::2], rest[1::2]))}


def describe(govos: str, command: str) -> list[str]:
    parts = sections(govos, command)
    summary, usage = parts[""].strip().splitlines()[:2]
    lines = [f".SS govos {command}", roff(summary) + ".", ".PP",
             roff(f"govos {command}" + usage.rpartition(f" {command}")[2])]
    for entry, meaning in ENTRY.findall(parts.get("Positionals", "") + parts["Options"]):
        lines += [".TP", f".B {roff(entry)}", roff(" ".join(meaning.split()))]
    if "Examples" in parts:
        lines += [".PP", ".nf", *map(roff, parts["Examples"].rstrip().splitlines()), ".fi"]
    return lines


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    govos = str(Path(sys.argv[1]).resolve())
    commands = [name for name, _ in ENTRY.findall(sections(govos)["Subcommands"])]
    body = "\n".join(line for command in commands for line in describe(govos, command))
    print(Path(sys.argv[2]).read_text().replace("@COMMANDS@", body), end="")


if __name__ == "__main__":
    main()
