"""Completion in bash."""

import pytest

from installation import DATA, commands_of, options_of, serve_example, shell

# Splits the line as readline does, which is at = and : too.
COMPLETE = r"""
. /usr/share/bash-completion/bash_completion
COMP_LINE=$2 COMP_POINT=${#2}
read -ra COMP_WORDS <<<"$(sed 's/[=:]\+/ & /g' <<<"$2")"
if [[ $2 == *' ' ]]; then COMP_WORDS+=(''); fi
COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
. "$1/${COMP_WORDS[0]}"
complete -p "${COMP_WORDS[0]}" | grep -q _dais || exit
_dais "${COMP_WORDS[0]}"
for word in "${COMPREPLY[@]}"; do echo "$word"; done
"""


def offers(line, folder, server="no-server.ior"):
    done = shell(COMPLETE, folder, DATA / "bash-completion/completions", line, DAIS_SERVER=server)
    assert done.stderr == ""
    return set(done.stdout.splitlines())


def test_commands_and_options_are_those_of_the_help(tmp_path):
    for program in ("dais", "daisd"):
        assert offers(f"{program} ", tmp_path) == commands_of(program)
    assert offers("dais ls --", tmp_path) == options_of("dais")
    for command in commands_of("daisd"):
        assert offers(f"daisd {command} --", tmp_path) == options_of("daisd", command)


@pytest.mark.parametrize(
    "line, wanted",
    [
        ("daisd --", {"--help", "--version"}),
        ("daisd serve --durability ", {"full", "relaxed"}),
        ("daisd export --format=c", {"cir", "csv"}),
        ("daisd serve --db ", {"tags.csv"}),
        ("daisd serve --max-ids ", set()),
        ("daisd import --under A t", {"tags.csv"}),
        ("daisd check ", set()),
        ("daisd token --tokens t ", {"add", "remove", "list"}),
        ("daisd token add hmi ", {"read", "write", "admin"}),
        ("dais --json --view schema t", {"tree", "types"}),
        ("dais b2mml ", {"send", "get"}),
        ("dais import a.csv t", {"tags.csv"}),
        ("dais ls /", set()),
    ],
)
def test_values_and_arguments(tmp_path, line, wanted):
    (tmp_path / "tags.csv").touch()
    assert offers(line, tmp_path) == wanted


def test_pathnames_and_views_come_from_the_server(installed):
    odd = installed.file("odd.csv", "tag\nOdd/$(touch made) `x`\n")
    address = serve_example(installed, odd).address
    for line, wanted in {
        "dais ls /pl": {"/plant/"},
        "dais watch /plant/Dosing /plant/Hi": {"/plant/High%20lift/"},
        "dais read /plant/Intake/LT-101/v": {"/plant/Intake/LT-101/value"},
        "dais read /plant/Odd/": {"/plant/Odd/%24%28touch%20made%29%20%60x%60/"},
        "dais write /plant/Dosing/AIC-301.SP ": set(),
        "dais --view sc": {"schema"},
        "dais --view=source:E": {"EMS"},
        "dais --view source:EMS read /WW/WW_RAW_L": {"/WW/WW_RAW_LVL/"},
    }.items():
        assert offers(line, installed.folder, address) == wanted, line
    assert offers(f"dais --server {address} ls /pl", installed.folder) == {"/plant/"}
    assert not (installed.folder / "made").exists()
