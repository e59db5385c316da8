"""A line for the shell, in which a pipeline fails when any of its commands does."""

import re
import shutil
import subprocess
from functools import cache

from helicoid.factory.commands import tokens

# A reader such as `head` may stop early. That ends its writer with the status 141, or with words
# on a broken pipe among the step's messages, and is no fault. So each writer runs through this.
SPARE = """_messages=$1; shift; _spare() {
  [ -p /dev/stdout ] || { command "$@"; return; }
  case $1 in echo | printf) trap 'exit 0' PIPE; builtin "$@"; return;; esac
  local said status; { said=$(<"$_messages"); } 2> /dev/null
  command "$@" && return; status=$?
  { said=$(command tail -c "+$((${#said} + 1))" "$_messages"); } 2> /dev/null
  [ $status = 141 ] || [[ $said == *"Broken pipe"* ]] || return $status
}
for _word; do
  [ "$(type -t "$_word")" = file ] || [[ $_word == echo || $_word == printf || $_word == */* ]] &&
    eval "function $_word { _spare $_word \\"\\$@\\"; }"
done; set --; """
# A pipeline that fails ends the line, unless the line itself tests it with if, || or &&.
STOP = """trap '_s=("${PIPESTATUS[@]}" $?); [ ${#_s[@]} -lt 3 ] || exit ${_s[${#_s[@]}-1]}' ERR; """
ENDS_OF_GROUPS = (")", "}", "done", "fi", "esac")


def shell_command(line: str, messages: str) -> list[str]:
    """The command that runs a line. `messages` is the file that will take what it prints."""
    if "|" not in line:
        return ["/bin/sh", "-c", line]
    if not (bash := _bash()):
        return ["/bin/sh", "-c", f"set -o pipefail; {line}"]
    return [*bash, "-c", SPARE + STOP + line, "sh", messages, *_writers(line)]


def _writers(line: str) -> list[str]:
    """The words that may name a command which writes into a pipe."""
    words, start, found = tokens(line), 0, []
    for at, word in enumerate(words):
        if at and "|" in word and "||" not in word:
            grouped = word[0] == ")" or words[at - 1] in ENDS_OF_GROUPS
            found += words[0 if grouped else start : at]
        start = at if word in (";", "&", "&&", "||", "|") else start
    return [word for word in dict.fromkeys(found) if re.fullmatch(r"[\w./][\w./+-]*", word, re.A)]


@cache
def _bash() -> list[str]:
    """A shell that has `pipefail`, set to behave as /bin/sh does in other ways."""
    bash = shutil.which("bash")
    if not bash:
        return []
    probe = subprocess.run(["/bin/sh", "-c", r"echo '\t' {a,b}"], capture_output=True).stdout
    options = [] if b"\\" in probe else ["-O", "xpg_echo"]
    return [bash, "-o", "pipefail", *options, *(["+B"] if b"{" in probe else [])]
