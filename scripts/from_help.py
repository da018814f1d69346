"""Fills a template with what a program's --help says, so that the two cannot drift apart.

    from_help.py PROGRAM < template > page

A line that is one of the keys of PARTS is replaced, and the rest are copied.
"""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from typing import Callable, Iterator


@dataclass(frozen=True)
class Option:
    short: str
    name: str
    argument: str
    text: str
    default: str


@dataclass(frozen=True)
class Help:
    usage: str
    commands: list[tuple[str, str]]  # Each with its arguments, and its summary.
    options: list[Option]
    examples: list[str]


OPTION = re.compile(
    r"^  (?:(-\w), )?--([\w-]+)(?:=(.+?))?  +(.+?)(?: \(([^()]+)\))?$", re.MULTILINE
)


def section(text: str, title: str) -> str:
    found = re.search(rf"^{title}:\n((?:  .*\n)+)", text, re.MULTILINE)
    return found[1] if found else ""


def read_help(*command: str) -> Help:
    environment = {**os.environ, "LC_ALL": "C"}
    text = subprocess.check_output([*command, "--help"], env=environment, encoding="utf-8")
    usage = re.match(r"Usage:\s+\S+ (?:\[OPTION\S+ )?(.*)", text)
    options = [Option(*found) for found in OPTION.findall(text)]
    if not usage or len(options) != len(re.findall(r"^  -", text, re.MULTILINE)):
        sys.exit(f"{' '.join(command)} --help is not laid out as from_help.py expects")
    return Help(
        usage[1].strip(),
        re.findall(r"^  (\S.*?)\s\s+(\S.*)", section(text, "Commands"), re.MULTILINE),
        [option for option in options if option.name != "help"],
        [line.strip() for line in section(text, "Examples").splitlines()],
    )


def roff(text: str) -> str:
    escapes = {"\\": r"\e", "-": r"\-", "'": r"\(aq", "`": r"\(ga", "~": r"\(ti", "^": r"\(ha"}
    return r"\&" + "".join(escapes.get(letter, letter) for letter in text)


def sentences(option: Option) -> str:
    default = f" Default: {option.default}." if option.default else ""
    return roff(f"{option.text}.{default}")


def man_options(options: list[Option]) -> Iterator[str]:
    for option in options:
        short = rf"\fB{roff(option.short)}\fR, " if option.short else ""
        argument = rf" \fI{roff(option.argument)}\fR" if option.argument else ""
        yield from (".TP", rf"{short}\fB{roff('--' + option.name)}\fR{argument}", sentences(option))


def man_command(usage: str, summary: str) -> Iterator[str]:
    name, _, arguments = usage.partition(" ")
    yield from (".TP", rf"\fB{name}\fR {roff(arguments)}", roff(summary + "."))


def commands(program: str) -> Iterator[str]:
    for usage, summary in read_help(program).commands:
        yield from man_command(usage, summary)


def commands_with_options(program: str) -> Iterator[str]:
    """For a program whose commands each have a help of their own."""
    summaries = dict(read_help(program).commands)
    helps = {name: read_help(program, name) for name in summaries}
    for name, summary in summaries.items():
        yield from man_command(helps[name].usage, summary)
    yield ".SH OPTIONS"
    groups: dict[tuple[str, ...], list[Option]] = {}
    for option in dict.fromkeys(option for page in helps.values() for option in page.options):
        takers = tuple(name for name, page in helps.items() if option in page.options)
        groups.setdefault(takers, []).append(option)
    for takers, options in groups.items():
        yield ".SS Of " + ("every command" if len(takers) == len(helps) else " and ".join(takers))
        yield from man_options(options)


def examples(program: str) -> Iterator[str]:
    yield from (".EX", *map(roff, read_help(program).examples), ".EE")


def settings(program: str) -> list[Option]:
    return [option for option in read_help(program, "serve").options if option.name != "config"]


def unquoted(option: Option) -> str:
    return option.argument.strip("'")


def man_keys(program: str) -> Iterator[str]:
    for option in settings(program):
        yield ".TP"
        yield rf"\fB{roff(option.name)}\fR = \fI{roff(unquoted(option))}\fR"
        yield sentences(option)


def commented_keys(program: str) -> Iterator[str]:
    for option in settings(program):
        if option.name != "db":  # The template sets it.
            yield from ("", f"# {option.text}.")
            yield f"#{option.name} = {option.default or unquoted(option)}"


PARTS: dict[str, Callable[[str], Iterator[str]]] = {
    "@OPTIONS@": lambda program: man_options(read_help(program).options),
    "@COMMANDS@": commands,
    "@COMMANDS_WITH_OPTIONS@": commands_with_options,
    "@EXAMPLES@": examples,
    "@KEYS@": man_keys,
    "@COMMENTED_KEYS@": commented_keys,
}


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for line in sys.stdin.read().splitlines():
        print(*(PARTS[line](sys.argv[1]) if line in PARTS else [line]), sep="\n")


if __name__ == "__main__":
    main()
